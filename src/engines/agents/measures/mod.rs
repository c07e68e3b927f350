//! One file for each measure. A measure sees what a health authority could see, and gives orders.
//! It reads today's rules from the authority's programme, since changes may replace them.

pub mod app;
pub mod bulletin;
pub mod closure;
pub mod lockdown;
pub mod pooling;
pub mod quarantine_tests;
pub mod routine;
pub mod screening;
pub mod self_report;
pub mod tracing;
pub mod vaccination;
