//! `ringfence merge`.

use std::path::PathBuf;

use super::console::Console;
use super::shared::Delivery;
use crate::error::Result;
use crate::runner::Progress;
use crate::store::shards;

#[derive(clap::Args)]
pub struct Arguments {
    /// The --out folder of every shard, in any order
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    #[command(flatten)]
    delivery: Delivery,
}

pub fn execute(Arguments { folders, delivery }: &Arguments) -> Result<()> {
    let destination = delivery.destination_apart_from(folders)?;
    let results = shards::merge(folders)?;
    let console = Console::new();
    results.readings.iter().for_each(|reading| console.describe(reading));
    results.warnings().iter().for_each(|warning| console.warn(warning));
    drop(console);
    delivery.deliver(&results, destination)
}
