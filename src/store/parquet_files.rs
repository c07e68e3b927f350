//! The long tables as Parquet: typed, compressed, and with users' text as they wrote it.

use std::io::{self, Write};
use std::sync::Arc;

use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical};
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::file::writer::SerializedFileWriter;
use parquet::record::Field;
use parquet::schema::types::Type;
use serde_json::Value;

use super::csv_files::{self, point_heading};
use super::long_tables::{Cell, Holds, LongTable};
use crate::results::{PolicyResult, Results};

/// Only this many rows are held at a time.
const ROWS_IN_A_GROUP: usize = 100_000;

/// The rows of one column that are not yet written. It uses the list that suits what it holds.
#[derive(Default)]
struct Column {
    /// 1 for each row that has a value.
    is_given: Vec<i16>,
    texts: Vec<ByteArray>,
    wholes: Vec<i64>,
    numbers: Vec<f64>,
}

impl Column {
    fn push(&mut self, cell: Cell) {
        match cell {
            Cell::Text(text) => {
                // Names repeat down the rows, and a clone shares their bytes.
                let repeated = self.texts.last().filter(|last| last.data() == text.as_bytes());
                self.texts.push(repeated.cloned().unwrap_or_else(|| text.into()));
            }
            Cell::Whole(whole) => self.wholes.push(whole),
            Cell::Number(number) if !number.is_nan() => self.numbers.push(number + 0.0),
            Cell::Number(_) | Cell::Empty => return self.is_given.push(0),
        }
        self.is_given.push(1);
    }
}

fn value_at<'a>(policy: &'a PolicyResult, key: &str) -> Option<&'a Value> {
    policy.point.iter().find(|(known, _)| known == key).map(|(_, value)| value)
}

/// A varied key is a column of numbers if all its values are.
fn holds_of(results: &Results, key: &str) -> Holds {
    let mut values = results.policies.iter().filter_map(|policy| value_at(policy, key));
    if values.clone().all(Value::is_i64) {
        Holds::Whole
    } else if values.all(Value::is_number) {
        Holds::Number
    } else {
        Holds::Text
    }
}

fn schema(columns: &[(String, Holds)]) -> Result<Type, ParquetError> {
    let field = |(name, holds): &(String, Holds)| {
        let (physical, logical) = match holds {
            Holds::Text => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
            Holds::Whole => (Physical::INT64, None),
            Holds::Number => (Physical::DOUBLE, None),
        };
        let field = Type::primitive_type_builder(name, physical).with_logical_type(logical);
        field.with_repetition(Repetition::OPTIONAL).build().map(Arc::new)
    };
    let fields = columns.iter().map(field).collect::<Result<_, _>>()?;
    Type::group_type_builder("schema").with_fields(fields).build()
}

pub fn write(table: &LongTable, results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let own = (table.columns)(results);
    let names: Vec<&str> = own.iter().map(|(name, _)| *name).collect();
    let keys: Vec<(&str, Holds)> =
        results.varied_keys().into_iter().map(|key| (key, holds_of(results, key))).collect();
    let described: Vec<(String, Holds)> = ["policy", "engine"]
        .map(|name| (name.to_owned(), Holds::Text))
        .into_iter()
        .chain(keys.iter().map(|&(key, holds)| (point_heading(key, &names), holds)))
        .chain(own.iter().map(|&(name, holds)| (name.to_owned(), holds)))
        .collect();
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    let mut writer =
        SerializedFileWriter::new(Vec::new(), schema(&described)?.into(), properties.into())?;
    let mut columns: Vec<Column> = described.iter().map(|_| Column::default()).collect();
    (table.rows)(results, &mut |policy, cells| {
        columns[0].push(Cell::Text(&policy.name));
        columns[1].push(Cell::Text(policy.engine.name()));
        for (column, &(key, holds)) in columns[2..].iter_mut().zip(&keys) {
            match (value_at(policy, key), holds) {
                (None, _) => column.push(Cell::Empty),
                (Some(Value::String(text)), _) => column.push(Cell::Text(text)),
                (Some(value), Holds::Text) => column.push(Cell::Text(&value.to_string())),
                (Some(value), Holds::Whole) => {
                    column.push(value.as_i64().map_or(Cell::Empty, Cell::Whole))
                }
                (Some(value), Holds::Number) => {
                    column.push(value.as_f64().map_or(Cell::Empty, Cell::Number))
                }
            }
        }
        columns[2 + keys.len()..]
            .iter_mut()
            .zip(cells)
            .for_each(|(column, &cell)| column.push(cell));
        if columns[0].is_given.len() == ROWS_IN_A_GROUP {
            write_group(&mut writer, &described, &mut columns)?;
            out.write_all(&std::mem::take(writer.inner_mut()))?;
        }
        Ok(())
    })?;
    if !columns[0].is_given.is_empty() {
        write_group(&mut writer, &described, &mut columns)?;
    }
    out.write_all(&writer.into_inner()?)
}

fn write_group(
    writer: &mut SerializedFileWriter<Vec<u8>>,
    described: &[(String, Holds)],
    columns: &mut [Column],
) -> Result<(), ParquetError> {
    let mut group = writer.next_row_group()?;
    for (column, (_, holds)) in columns.iter_mut().map(std::mem::take).zip(described) {
        let Some(mut out) = group.next_column()? else { break };
        let given = Some(&column.is_given[..]);
        match holds {
            Holds::Text => out.typed::<ByteArrayType>().write_batch(&column.texts, given, None),
            Holds::Whole => out.typed::<Int64Type>().write_batch(&column.wholes, given, None),
            Holds::Number => out.typed::<DoubleType>().write_batch(&column.numbers, given, None),
        }?;
        out.close()?;
    }
    group.close().map(drop)
}

/// The CSV file that would have been written in its place, so that readers know one form.
pub fn as_csv(parquet: Vec<u8>) -> io::Result<Vec<u8>> {
    let reader = SerializedFileReader::new(bytes::Bytes::from(parquet))?;
    let mut out = csv::Writer::from_writer(Vec::new());
    let columns = reader.metadata().file_metadata().schema_descr().columns();
    out.write_record(columns.iter().map(|column| csv_files::text(column.name())))?;
    for row in reader.get_row_iter(None)? {
        out.write_record(row?.get_column_iter().map(|(_, field)| {
            csv_files::written(match field {
                Field::Str(text) => Cell::Text(text),
                Field::Long(whole) => Cell::Whole(*whole),
                Field::Double(number) => Cell::Number(*number),
                _ => Cell::Empty,
            })
        }))?;
    }
    out.into_inner().map_err(csv::IntoInnerError::into_error)
}
