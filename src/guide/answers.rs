//! The answers, as they were given.

use jiff::civil::Date;

use super::cases::Cases;

pub struct Answers {
    pub setting: String,
    pub disease: String,
    pub people: Option<String>,
    /// Of a care home.
    pub staff: Option<String>,
    /// A share, or `None` if it is not known.
    pub vaccinated: Option<String>,
    pub cases: Cases,
    pub contacts: Option<ContactFile>,
    pub today: Date,
}

pub struct ContactFile {
    /// As the scenario is to name it.
    pub path: String,
    pub uses_classes: bool,
}
