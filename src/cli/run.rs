//! `ringfence run` and `ringfence fit`.

use std::path::Path;

use clap::{Args, FromArgMatches};

use super::shared::Shared;
use crate::error::Result;
use crate::study::StudyKind;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    shared: Shared,
    /// Also write transmissions.csv: who infected whom, and how each case was found
    #[arg(long, requires = "out")]
    transmissions: bool,
}

pub fn execute(Arguments { shared, transmissions }: &Arguments, kind: StudyKind) -> Result<()> {
    shared.answer(kind, *transmissions)
}

/// As `ringfence run SCENARIO` does.
pub fn with_defaults(scenario: &Path) -> Result<()> {
    let words = ["run".as_ref(), "--".as_ref(), scenario.as_os_str()];
    let matches = Arguments::augment_args(clap::Command::new("run")).get_matches_from(words);
    execute(
        &Arguments::from_arg_matches(&matches).expect("they are its own"),
        StudyKind::Comparison,
    )
}
