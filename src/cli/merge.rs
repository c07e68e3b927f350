//! `ringfence merge`.

use crate::error::{Error, Result};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn execute(_: &Arguments) -> Result<()> {
    Err(Error::system("`merge` is not built yet"))
}
