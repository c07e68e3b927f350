//! States each key once. In `keys!`, a struct's field is a key: its name, its help (the doc
//! comment), its range and default, and by its type how it is read. The reader, the reference page,
//! the JSON Schema and the web form all follow from that.

use super::document::schema::{KeySpec, Shape, key};
use super::document::table::{Field, Table};
use super::known::Known;
use super::values::{Amount, Chance, MOST_DAYS};
use crate::error::Result;
use crate::random::Duration;

pub const TEXT: KeySpec = of(Shape::Text);
pub const PATH: KeySpec = of(Shape::Path);
pub const FLAG: KeySpec = of(Shape::Flag);
pub const CHANCE: KeySpec = of(Shape::Chance);
pub const AMOUNT: KeySpec = of(Shape::Amount);
pub const DURATION: KeySpec = of(Shape::Duration);
pub const PRICE: KeySpec = number(0.0, 1e15);

/// A key that is still to get its name and help from a field.
pub const fn of(shape: Shape) -> KeySpec {
    key("", shape, "")
}

pub const fn number(least: f64, most: f64) -> KeySpec {
    of(Shape::Number(least, most))
}

pub const fn whole(least: f64, most: f64) -> KeySpec {
    of(Shape::Whole(least, most))
}

pub const fn days_from(least: f64) -> KeySpec {
    whole(least, MOST_DAYS)
}

/// A table whose defaults apply even if it is left out.
pub const fn section<T: FromTable>() -> KeySpec {
    of(Shape::Section(T::KEYS))
}

/// A table that is off if it is left out.
pub const fn switch<T: FromTable>() -> KeySpec {
    of(Shape::Switch(T::KEYS))
}

/// What is read from some keys of one table.
pub trait FromTable: Sized {
    const KEYS: &'static [KeySpec];

    fn read(table: &Table, known: &Known) -> Result<Self>;
}

/// Keys that are given all together, or not at all.
impl<T: FromTable> FromTable for Option<T> {
    const KEYS: &'static [KeySpec] = T::KEYS;

    fn read(table: &Table, known: &Known) -> Result<Self> {
        T::KEYS.iter().any(|spec| table.has(spec.name)).then(|| T::read(table, known)).transpose()
    }
}

/// What is read from one key.
pub trait FromKey: Sized {
    fn from_key(table: &Table, key: &str, known: &Known) -> Result<Self>;
}

impl<T: FromKey> FromKey for Option<T> {
    fn from_key(table: &Table, key: &str, known: &Known) -> Result<Self> {
        table.has(key).then(|| T::from_key(table, key, known)).transpose()
    }
}

macro_rules! read_with {
    ($($type:ty => $read:path,)*) => {$(
        impl FromKey for $type {
            fn from_key(table: &Table, key: &str, _: &Known) -> Result<Self> {
                $read(&table.get(key)?)
            }
        }
    )*};
}

read_with! {
    bool => Field::flag,
    f64 => Field::number,
    i32 => Field::whole,
    u32 => Field::whole,
    usize => Field::whole,
    String => Field::text,
    Chance => Field::chance,
    Amount => Field::amount,
    Duration => Field::duration,
    Vec<f64> => Field::numbers,
    Vec<String> => Field::names,
}

/// Reads a multiplier, which may be written as a percentage.
pub fn factor(table: &Table, key: &str, _: &Known) -> Result<f64> {
    table.get(key)?.factor()
}

/// Reads a key that has no default of its own, so that a manifest which spells out a table of
/// defaults is still known for one.
pub fn or_default<T: FromKey + Default>(table: &Table, key: &str, known: &Known) -> Result<T> {
    Ok(Option::from_key(table, key, known)?.unwrap_or_default())
}

/// Reads tables with names of the user's choosing, which may be left out.
pub fn named_tables<T: FromTable>(table: &Table, key: &str, known: &Known) -> Result<Vec<T>> {
    table.read_named(key, |named| T::read(named, known))
}

/// Reads the name that the user gave the table.
pub fn table_name(table: &Table, _: &str, _: &Known) -> Result<String> {
    Ok(table.name.to_owned())
}

/// Declares a struct with its keys. A field is one of:
///
/// - `name: Type = SPEC`, a key that is read by its type;
/// - `name: Type = SPEC => reader`, a key with a reader of its own;
/// - `name: Type => reader`, which is no key;
/// - `name: Type`, whose own keys stand in this same table.
///
/// `check function` after the struct refuses keys that do not go together.
macro_rules! keys {
    (
        $(#[$attribute:meta])*
        pub struct $name:ident {
            $($(#[doc = $help:literal])* $field:ident: $type:ty $(= $spec:expr)? $(=> $reader:path)?,)*
        }
        $(check $check:path)?
    ) => {
        $(#[$attribute])*
        pub struct $name {
            $($(#[doc = $help])* pub $field: $type,)*
        }

        const _: () = {
            use $crate::error::Result;
            use $crate::scenario::document::schema::{KeySpec, joined};
            use $crate::scenario::document::table::Table;
            use $crate::scenario::keys::{FromKey, FromTable};
            use $crate::scenario::known::Known;

            impl FromTable for $name {
                const KEYS: &'static [KeySpec] =
                    joined![$(keys!(@specs $field $type [$($help)*] [$($spec)?] [$($reader)?])),*];

                fn read(table: &Table, known: &Known) -> Result<Self> {
                    let read = Self {
                        $($field: keys!(@read $field [$($spec)?] [$($reader)?] table known)?,)*
                    };
                    $($check(&read, table)?;)?
                    Ok(read)
                }
            }

            impl FromKey for $name {
                fn from_key(table: &Table, key: &str, known: &Known) -> Result<Self> {
                    Self::read(&table.get(key)?.table()?, known)
                }
            }
        };
    };
    (@specs $field:ident $type:ty [$($help:literal)*] [$spec:expr] $reader:tt) => {
        &[$spec.called(stringify!($field), concat!($($help),*))]
    };
    (@specs $field:ident $type:ty [$($help:literal)*] [] []) => {
        <$type as FromTable>::KEYS
    };
    (@specs $field:ident $type:ty [$($help:literal)*] [] $reader:tt) => {
        &[]
    };
    (@read $field:ident $spec:tt [$reader:path] $table:ident $known:ident) => {
        $reader($table, stringify!($field), $known)
    };
    (@read $field:ident [$spec:expr] [] $table:ident $known:ident) => {
        FromKey::from_key($table, stringify!($field), $known)
    };
    (@read $field:ident [] [] $table:ident $known:ident) => {
        FromTable::read($table, $known)
    };
}
pub(super) use keys;
