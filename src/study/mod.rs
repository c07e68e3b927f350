//! Many runs, and what can be concluded from them.

pub mod bands;
mod batch;
mod comparison;
mod evaluation;
pub mod plan;
pub mod ptti;
pub mod ranking;
pub mod repricing;
mod results;
pub mod robustness;
pub mod search;
pub mod statistics;
pub mod sweep;
pub mod variable;

pub use batch::Progress;
pub use comparison::{Options, compare, run};
pub use results::{Finding, Kind, PolicyResult, Results};
pub use statistics::{Difference, Summary};
