//! A result folder's files one at a time, in memory, for download.

use std::io;

use super::contents::{Form, offer_files};
use super::file_names::MANIFEST;
use crate::error::{Error, Result};
use crate::results::Results;

pub fn names(results: &Results) -> Vec<String> {
    let mut names = Vec::new();
    let listed = offer_files(results, Form::Csv, &mut |name, _| {
        names.push(name.to_owned());
        Ok(())
    });
    listed.map_or(Vec::new(), |()| names)
}

/// `wanted` is one of [`names`].
pub fn file(results: &Results, wanted: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    offer_files(results, Form::Csv, &mut |name, content| {
        let written = match name {
            _ if name == wanted => content(&mut bytes),
            // The manifest counts the lines of each table as it is written.
            _ if wanted == MANIFEST && name.ends_with(".csv") => content(&mut io::sink()),
            _ => Ok(()),
        };
        written.map_err(|cause| Error::writing(name.as_ref(), cause))
    })?;
    Ok(bytes)
}
