//! Tests through the public library and the command. One binary, so that it links once.

mod changes;
mod combined_measures;
mod command_line;
mod compatibility;
mod contact_files;
mod count_files;
mod daily_rules;
mod documentation;
mod edges;
mod engines;
mod every_key;
mod fit_checks;
mod fit_published;
mod fit_reuse;
mod fit_theory;
mod fit_twin;
mod groups;
mod joined_files;
mod keyed_draws;
mod layout;
mod plan;
mod properties;
mod ptti;
mod ptti_published;
mod real_contacts;
mod real_files;
mod reference;
mod scenario_errors;
mod search;
mod shards;
mod support;
mod sweeps;
mod testing_programmes;
mod theory;
mod tracing_programmes;
mod tracing_rules;
#[expect(dead_code, reason = "its plain runs are checked in the engine's own tests")]
#[path = "../twin/mod.rs"]
mod twin;
mod unequal_spread;
mod vaccination;
mod values;
mod web;
