//! Tests through the public library and the command. One binary, so that it links once.

mod command_line;
mod contact_files;
mod daily_rules;
mod documentation;
mod engines;
mod every_key;
mod keyed_draws;
mod plan;
mod properties;
mod ptti;
mod ptti_published;
mod real_contacts;
mod reference;
mod scenario_errors;
mod search;
mod shards;
mod support;
mod sweeps;
mod theory;
mod tracing_rules;
mod web;
