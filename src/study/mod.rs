//! Many runs, and what can be concluded from them.

pub mod bands;
mod batch;
pub mod checkpoint;
mod comparison;
mod enquiry;
mod evaluation;
pub mod identity;
pub mod plan;
mod preparation;
mod progress;
pub mod ptti;
pub mod question;
pub mod ranking;
pub mod remote;
pub mod repricing;
mod results;
pub mod robustness;
pub mod search;
pub mod shard;
pub mod statistics;
pub mod sweep;
mod tally;
mod threads;
pub mod variable;
pub mod wire;

pub use comparison::{Options, compare, run};
pub use enquiry::{Enquiry, Study};
pub use evaluation::Means;
pub use progress::Progress;
pub use results::{Finding, Kind, PolicyResult, Results, Verdict, pair_with_baseline};
pub use statistics::{Difference, Summary};
pub use threads::on_threads;
