//! Ringfence tells which test, trace and isolate policy holds an outbreak at the least cost, and
//! how sure that is.
//!
//! ```
//! let mut scenario = ringfence::Scenario::from_text(r#"
//!     days = 120
//!     population = { size = 5000, initial_infectious = 10 }
//!     disease = { r0 = 2.5, latent_days = 3, infectious_days = 6, symptomatic = "60%" }
//!     contacts.town = { kind = "random", per_day = 8 }
//!     policies.none = {}
//!     policies.trace = { self_report = {}, tracing.recall = "80%" }
//! "#)?;
//! scenario.set("runs", "20")?;
//! let results = ringfence::run(&scenario, &ringfence::Options::default())?;
//! let saved = results.policy("trace").and_then(|trace| trace.versus_baseline("infected")).unwrap();
//! assert!(saved.mean < 0.0 && !saved.is_within_noise());
//! println!("{results}");
//! # Ok::<(), ringfence::Error>(())
//! ```

#[doc(hidden)]
pub mod binding;
mod cli;
mod contacts;
mod engines;
mod error;
mod files;
mod fitting;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
mod guide;
mod memory;
mod own;
mod planner;
mod ptti;
mod random;
mod recycled;
mod report;
mod results;
mod runner;
mod scenario;
mod slab;
mod store;
mod study;
mod web;

#[doc(hidden)]
pub use cli::command_line;
pub use error::Error;
pub use own::{Evening, Failure, TestResult};
pub use results::{Difference, PolicyResult, Results, Summary};
pub use scenario::Scenario;
pub use study::{Options, run};
