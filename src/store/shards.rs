//! Shards' folders, and their merging. Nothing is joined until all are known to belong together.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::file_names::{MANIFEST, SHARD_FILE};
use super::manifest::Manifest;
use crate::error::{Error, Result};
use crate::files::text::read_bytes;
use crate::results::wire::{Reader, VERSION, Writer, release};
use crate::results::{Results, Shard};
use crate::runner::identity::{Identity, differing_input};
use crate::runner::shards::{self, Joiner};

const LARGEST_SHARD: u64 = 64 << 30;
const MOST_NAMED: usize = 40;

pub fn content(results: &Results) -> Vec<u8> {
    let Results { settings, asked, shard, inputs, .. } = results;
    let identity = Identity::new(settings, results.options(), asked, *shard);
    let mut out = Writer::default();
    out.text(&release());
    out.text(&serde_json::json!((identity, inputs)).to_string());
    shards::write(results, &mut out);
    out.sealed()
}

pub fn merge(folders: &[PathBuf]) -> Result<Results> {
    let mut first: Option<(&Path, Manifest, u32)> = None;
    let mut by_index: BTreeMap<u32, &Path> = BTreeMap::new();
    for folder in folders {
        let (manifest, shard) = read_manifest(folder)?;
        if let Some((first, standard, count)) = &first {
            let counts =
                (shard.count != *count).then(|| format!("{} shards, not {count}", shard.count));
            let difference = (manifest.identity.difference(&standard.identity))
                .or_else(|| differing_input(&manifest.inputs, &standard.inputs))
                .or(counts);
            if let Some(difference) = difference {
                let (ours, theirs) = (folder.display(), first.display());
                return Err(Error::input(format!(
                    "shard {shard} in {ours} does not match {theirs}: its study had {difference}"
                ))
                .remedy("run every shard with the same command, files and version"));
            }
        }
        if let Some(earlier) = by_index.insert(shard.index, folder) {
            let (earlier, later) = (earlier.display(), folder.display());
            return Err(Error::input(format!(
                "shard {shard} is repeated: in {earlier} and in {later}"
            ))
            .remedy("give each shard once"));
        }
        first.get_or_insert((folder, manifest, shard.count));
    }
    let Some((first, standard, count)) = first else {
        return Err(Error::input("no shard is given"));
    };
    refuse_missing(&by_index, count)?;
    if standard.identity.version != VERSION {
        return Err(other_version(first, &standard.identity.version, VERSION));
    }
    let mut joiner = Joiner::default();
    for (&index, folder) in &by_index {
        add(&mut joiner, folder, Shard { index, count }, &standard)?;
    }
    joiner.finish().ok_or_else(|| {
        Error::input("the shards do not hold every run once").remedy("run the shards again")
    })
}

/// The manifest comes back as that of the whole study.
fn read_manifest(folder: &Path) -> Result<(Manifest, Shard)> {
    let mut manifest = Manifest::read(folder)?;
    let shard = manifest.identity.shard.take().filter(Shard::exists).ok_or_else(|| {
        Error::input(format!("{} is not a shard", folder.display()))
            .remedy("give only folders that were written with --shard I/N")
    })?;
    Ok((manifest, shard))
}

fn refuse_missing(given: &BTreeMap<u32, &Path>, count: u32) -> Result<()> {
    let missing: Vec<u32> = (1..=count).filter(|index| !given.contains_key(index)).collect();
    let Some(&index) = missing.first() else { return Ok(()) };
    let named = missing.iter().take(MOST_NAMED).map(|&index| Shard { index, count }.to_string());
    let named = named.collect::<Vec<_>>().join(", ");
    let message = match missing.len() {
        1 => format!("shard {named} is missing"),
        ..=MOST_NAMED => format!("shards {named} are missing"),
        all => format!("shards {named} and {} more are missing", all - MOST_NAMED),
    };
    Err(Error::input(message)
        .remedy(format!("name every shard's folder; make one with --shard {index}/{count}")))
}

fn other_version(folder: &Path, theirs: &str, ours: &str) -> Error {
    Error::input(format!(
        "{} was written by version {theirs}, and this is {ours}",
        folder.display()
    ))
    .remedy("merge shards with the version that ran them; the merged folder opens in any later one")
}

fn add(joiner: &mut Joiner, folder: &Path, shard: Shard, standard: &Manifest) -> Result<()> {
    let path = folder.join(SHARD_FILE);
    let remedy = format!("copy the folder again, or repeat --shard {shard} with --force");
    let fault = |problem: &str| {
        Error::input(format!("shard {shard} {problem}")).at(path.display()).remedy(&remedy)
    };
    let damaged = || fault("is cut short or damaged");
    let bytes = read_bytes(&path, LARGEST_SHARD).map_err(|error| error.remedy(&remedy))?;
    let mut reader = Reader::unseal(&bytes).ok_or_else(damaged)?;
    let written_by = reader.text().ok_or_else(damaged)?;
    if written_by != release() {
        return Err(other_version(folder, &written_by, &release()));
    }
    let header = reader.bytes().and_then(|header| serde_json::from_slice(header).ok());
    let (mut identity, inputs): (Identity, Vec<(String, String)>) = header.ok_or_else(damaged)?;
    if identity.shard.take() != Some(shard)
        || identity.difference(&standard.identity).is_some()
        || inputs != standard.inputs
    {
        return Err(fault(&format!("is not the one that its {MANIFEST} describes")));
    }
    joiner.add(&mut reader, &identity.asked).ok_or_else(damaged)
}
