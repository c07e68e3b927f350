//! Reads each contact file once, however many points of a study use it.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use super::file::{self, ContactFile};
use super::recording::{Meeting, Recording};
use crate::error::Result;
use crate::scenario::{FileSpec, LayerKind, Settings};

/// The file layers of one scenario, with their people joined by id.
#[derive(Default)]
pub struct Files {
    /// Sorted.
    pub ids: Arc<[String]>,
    /// For each layer of the scenario that is a file, in order.
    pub recordings: Vec<Arc<Recording>>,
    hashes: Vec<(String, String)>,
}

#[derive(Default)]
pub struct FileCache(Mutex<Vec<(Vec<FileSpec>, Arc<Files>)>>);

impl FileCache {
    pub(super) fn load(&self, settings: &Settings) -> Result<Arc<Files>> {
        let layers = || {
            settings.layers.iter().filter_map(|layer| {
                if let LayerKind::File(spec) = &layer.kind {
                    Some((&layer.name, spec))
                } else {
                    None
                }
            })
        };
        let specs: Vec<FileSpec> = layers().map(|(_, spec)| spec.clone()).collect();
        let mut cache = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, files)) = cache.iter().find(|(known, _)| *known == specs) {
            return Ok(Arc::clone(files));
        }
        let read = |(name, spec): (&String, &FileSpec)| {
            file::read(&settings.resolved.folder.join(&spec.path))
                .map_err(|error| settings.resolved.locate_key(&["contacts", name, "path"], error))
        };
        let read = layers().map(read).collect::<Result<Vec<_>>>()?;
        let ids: Arc<[String]> = read
            .iter()
            .flat_map(|file| &file.ids)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .cloned()
            .collect();
        let recordings = read.iter().map(|file| Arc::new(recording_of(file, &ids))).collect();
        let files = Arc::new(Files {
            ids,
            recordings,
            hashes: specs
                .iter()
                .zip(read)
                .map(|(spec, file)| (spec.path.clone(), file.sha256))
                .collect(),
        });
        cache.push((specs, Arc::clone(&files)));
        Ok(files)
    }

    /// Every file read so far: its path as written, and its SHA-256.
    pub fn hashes(&self) -> Vec<(String, String)> {
        let cache = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        cache
            .iter()
            .flat_map(|(_, files)| &files.hashes)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .cloned()
            .collect()
    }
}

fn recording_of(file: &ContactFile, ids: &[String]) -> Recording {
    let people: Vec<u32> =
        file.ids.iter().map(|id| ids.partition_point(|other| other < id) as u32).collect();
    let rename = |meeting: &Meeting| Meeting {
        a: people[meeting.a as usize],
        b: people[meeting.b as usize],
        ..*meeting
    };
    Recording::new(ids.len() as u32, file.days, file.meetings.iter().map(rename))
}
