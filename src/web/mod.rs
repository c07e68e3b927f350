//! The web app and its API: a thin front with no model logic.

mod api;
mod assets;
mod classes;
mod config;
mod editing;
mod guard;
mod guided;
mod job;
mod lane;
mod limits;
mod manual;
mod pages;
mod planner;
mod queue;
mod refusal;
mod request;
mod schema;
mod server;
mod shared;
mod submission;
mod task;
mod uploads;
mod workload;

pub use crate::web::config::Config;
pub use crate::web::server::serve;
