//! The library of diseases, whose files are in `diseases/`.

mod copying;

use std::sync::LazyLock;

pub use copying::spell_out_disease;

use super::document::schema::{KeySpec, Shape, key};
use super::document::syntax;
use super::document::tree::{Node, Value};

macro_rules! diseases {
    ($($name:literal,)*) => {
        pub const NAMES: &[&str] = &[$($name),*];
        const FILES: &[&str] = &[$(include_str!(concat!("../../../diseases/", $name, ".toml"))),*];
    };
}

diseases![
    "measles",
    "flu-seasonal",
    "covid-omicron",
    "norovirus",
    "pertussis",
    "chickenpox",
    "mumps",
    "mpox-2022",
    "covid-2020",
    "flu-2009",
    "ebola",
    "sars-2003",
    "smallpox",
];

pub(super) const LIKE: KeySpec = key(
    "like",
    Shape::Choice(NAMES),
    "A disease of the library, whose figures fill in every key that you leave out.",
);

/// The library's tests and treatments are named so, to keep them apart from a scenario's own.
const USUAL: &str = "usual-";

pub static LIBRARY: LazyLock<Vec<LibraryDisease>> = LazyLock::new(|| {
    let read = |(&name, text): (&&'static str, &&str)| LibraryDisease {
        name,
        file: syntax::parse(name, text).expect("the library's files are tested"),
    };
    NAMES.iter().zip(FILES).map(read).collect()
});

pub struct LibraryDisease {
    pub name: &'static str,
    pub file: Node,
}

impl LibraryDisease {
    pub fn named(name: &str) -> Option<&'static Self> {
        LIBRARY.iter().find(|disease| disease.name.eq_ignore_ascii_case(name.trim()))
    }

    /// As it stands within a sentence.
    pub fn title(&self) -> &str {
        match self.file.get("title").map(|node| &node.value) {
            Some(Value::Text(title)) => title,
            _ => self.name,
        }
    }

    /// What to say first of a notifiable disease.
    pub fn notice(&self) -> Option<String> {
        (self.file.get("notifiable")?.value == Value::Flag(true)).then(|| format!(
            "In many places, {} is notifiable. Tell your public health authority of any suspected case at once: its guidance comes first.",
            self.title()
        ))
    }
}

/// A test or treatment as a sentence names it.
pub fn spoken_name(name: &str) -> &str {
    name.strip_prefix(USUAL).filter(|rest| !rest.is_empty()).unwrap_or(name)
}
