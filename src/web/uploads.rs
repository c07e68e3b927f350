//! Uploaded files, kept in a temporary folder under their SHA-256.

use std::collections::{BTreeMap, VecDeque};
use std::fs;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tempfile::TempDir;

use crate::error::{Error, Result, excerpt};
use crate::files::text;
use crate::web::limits::{
    LARGEST_UNPACKED, MOST_FILES_OF_A_SCENARIO, MOST_UPLOADS_KEPT, UPLOADS_KEPT_BYTES,
};

/// The names by which a scenario knows its files, each with an upload's id.
pub type FileNames = BTreeMap<String, String>;

pub struct Uploads {
    folder: PathBuf,
    /// Each id and size, the longest unused first.
    kept: Mutex<VecDeque<(String, usize)>>,
}

fn cannot_store(cause: io::Error) -> Error {
    Error::system(format!("cannot keep an uploaded file: {cause}"))
}

impl Uploads {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), kept: Mutex::default() }
    }

    /// Returns the file's id.
    pub fn add(&self, bytes: &[u8]) -> Result<String> {
        check_unpacked_size(bytes)?;
        let id = text::sha256(bytes);
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        if !touch(&mut kept, &id) {
            fs::write(self.folder.join(&id), bytes).map_err(cannot_store)?;
            kept.push_back((id.clone(), bytes.len()));
        }
        while kept.len() > MOST_UPLOADS_KEPT
            || kept.iter().map(|(_, size)| size).sum::<usize>() > UPLOADS_KEPT_BYTES
        {
            let Some((oldest, _)) = kept.pop_front() else { break };
            fs::remove_file(self.folder.join(oldest)).map_err(cannot_store)?;
        }
        Ok(id)
    }

    /// A new folder that holds these files under these names, and nothing else. Those that are
    /// no longer kept are struck from `files`, which matters only if the scenario uses them.
    pub fn folder_of(&self, files: &mut FileNames) -> Result<TempDir> {
        if files.len() > MOST_FILES_OF_A_SCENARIO {
            let message = format!("a scenario can have at most {MOST_FILES_OF_A_SCENARIO} files");
            return Err(Error::input(message).at("files").remedy("use fewer"));
        }
        let folder = TempDir::new_in(&self.folder).map_err(cannot_store)?;
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        files.retain(|_, id| touch(&mut kept, id));
        for (name, id) in files.iter() {
            check_name(name)?;
            let (stored, named) = (self.folder.join(id), folder.path().join(name));
            fs::hard_link(&stored, &named)
                .or_else(|_| {
                    io::copy(&mut fs::File::open(stored)?, &mut fs::File::create_new(named)?)
                        .map(drop)
                })
                .map_err(cannot_store)?;
        }
        Ok(folder)
    }
}

/// Marks a file as just used, if it is there.
fn touch(kept: &mut VecDeque<(String, usize)>, id: &str) -> bool {
    let found = kept.iter().position(|(known, _)| known == id).and_then(|index| kept.remove(index));
    found.map(|entry| kept.push_back(entry)).is_some()
}

fn check_name(name: &str) -> Result<()> {
    let is_forbidden = |c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c);
    if name.len() > 200 || name.contains(is_forbidden) || name.trim_matches(['.', ' ']).is_empty() {
        return Err(Error::input(format!("`{}` is not a plain file name", excerpt(name)))
            .at("files")
            .remedy("use a name such as contacts.csv, with no folder"));
    }
    Ok(())
}

/// The readers' own limits suit one user at a command line, not a shared server.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let plain = text::unzip(bytes.to_vec(), LARGEST_UNPACKED)?;
    // What is damaged, or no archive, is left for the reader to describe.
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(plain)) else { return Ok(()) };
    let mut room = LARGEST_UNPACKED;
    for index in 0..archive.len() {
        let Ok(entry) = archive.by_index(index) else { continue };
        let mut entry = entry.take(room);
        io::copy(&mut entry, &mut io::sink()).unwrap_or_default();
        room = entry.limit();
        if room == 0 {
            return Err(text::too_large(LARGEST_UNPACKED));
        }
    }
    Ok(())
}
