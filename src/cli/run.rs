//! `ringfence run`.

use super::console::Console;
use super::shared::Shared;
use crate::error::Result;
use crate::study::{self, Options};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    shared: Shared,
    /// Also write transmissions.csv: who infected whom, and how each case was found
    #[arg(long, requires = "out")]
    transmissions: bool,
}

pub fn execute(Arguments { shared, transmissions }: &Arguments) -> Result<()> {
    let (scenario, destination) = (shared.scenario()?, shared.delivery.destination()?);
    let results = study::compare(
        &scenario,
        &Options { transmissions: *transmissions, ..shared.options() },
        &Console::new(),
    )?;
    shared.delivery.deliver(&results, destination)
}
