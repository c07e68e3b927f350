//! `[contacts.NAME]`: who meets whom.

pub mod file;
pub mod kinds;
pub mod layer;
