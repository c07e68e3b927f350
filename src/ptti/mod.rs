//! `ringfence ptti`: the scenario language of ptti, the software of Sturniolo et al., run on our
//! engines and written out as ptti would. `docs/ptti.md` describes it.

mod expression;
mod functions;
mod meta;
pub mod output;
pub mod run;
mod sample;
pub mod script;
mod yaml;
