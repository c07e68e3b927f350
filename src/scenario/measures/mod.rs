//! What a scenario says of each measure: its keys, and when it cannot act. What each one does is in
//! `engines/agents/measures/`, under the same name.

pub mod action;
pub mod app;
pub mod bulletin;
pub mod closure;
pub mod isolation;
pub mod lockdown;
pub mod measure;
pub mod quarantine;
pub mod response;
pub mod routine_tests;
pub mod sampling;
pub mod screening;
pub mod self_report;
pub mod testing;
pub mod tracing;
pub mod vaccination;
