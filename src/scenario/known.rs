//! The parts of a scenario that its tables can refer to, by name or date.

use crate::scenario::calendar::Dates;

pub struct Known<'a> {
    pub dates: Dates,
    pub groups: Vec<&'a str>,
    pub test_types: Vec<&'a str>,
    pub treatments: Vec<&'a str>,
    pub layers: Vec<&'a str>,
}
