//! `ringfence run` and `ringfence fit`.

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
