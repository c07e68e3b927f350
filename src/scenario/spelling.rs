//! Writes out all that a scenario says by `like`.

use super::document::tree::Document;
use super::library::spell_out_disease;
use super::likeness::spell_out_policies;
use crate::error::Result;

pub fn spell_out(document: &mut Document) -> Result<()> {
    spell_out_policies(document)?;
    spell_out_disease(document)
}
