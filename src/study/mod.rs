//! Many runs, and what can be concluded from them.

pub mod bands;
mod batch;
mod comparison;
mod evaluation;
pub mod ptti;
pub mod ranking;
mod results;
pub mod statistics;

pub use batch::Progress;
pub use comparison::{Options, compare, run};
pub use results::{PolicyResult, Results};
pub use statistics::{Difference, Summary};
