//! `ringfence serve`.

use crate::error::{Error, Result};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn execute(_: &Arguments) -> Result<()> {
    Err(Error::system("`serve` is not built yet"))
}
