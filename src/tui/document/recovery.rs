//! Copies of unsaved text, which outlive a killed process or a dropped connection.
//!
//! A session keeps `NAME.toml` in the recovery folder and holds a lock on `NAME.lock`. The system frees
//! the lock however the process ends, so a copy whose lock is free belongs to nobody and can be offered.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::{Document, Fingerprint};
use crate::dialect::DialectId;

const FORMAT_VERSION: u32 = 1;

/// The oldest copies go beyond this many, since no quota covers the recovery folder.
const MOST_SET_ASIDE: usize = 50;

/// Unsaved text and where it belongs.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct Draft {
    version: u32,
    pub name: String,
    /// The file that it is a change to, unless it was never saved.
    pub path: Option<PathBuf>,
    /// That file as it was when the change began.
    pub base: Option<Fingerprint>,
    pub dialect: DialectId,
    pub text: String,
}

impl Draft {
    pub fn new(document: &Document, dialect: DialectId, text: String) -> Self {
        // TOML holds only Unicode. The text matters more than a name that is not.
        let path = document.path.clone().filter(|path| path.to_str().is_some());
        Self {
            version: FORMAT_VERSION,
            name: document.name.clone(),
            path,
            base: document.seen,
            dialect,
            text,
        }
    }
}

/// A draft left by a session that has gone.
#[derive(Clone, Debug)]
pub struct Orphan {
    pub draft: Draft,
    pub written: SystemTime,
    file: PathBuf,
}

impl Orphan {
    pub fn discard(&self) {
        remove_copy(&self.file);
    }
}

/// One session's use of the recovery folder.
pub struct Recovery {
    folder: PathBuf,
    /// This session's copy and the lock that claims it.
    claim: Option<(PathBuf, File)>,
}

impl Recovery {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder, claim: None }
    }

    /// Replaces this session's copy.
    pub fn keep(&mut self, draft: &Draft) -> io::Result<()> {
        fs::create_dir_all(&self.folder)?;
        let (path, _) = match &self.claim {
            Some(claim) => claim,
            None => {
                let (lock, path) = tempfile::Builder::new()
                    .prefix("draft-")
                    .suffix(".lock")
                    .tempfile_in(&self.folder)?
                    .keep()?;
                // Where the file system has no locks, a copy offered twice is better than none.
                let _ = lock.try_lock();
                self.claim.insert((path.with_extension("toml"), lock))
            }
        };
        let mut copy = tempfile::NamedTempFile::new_in(&self.folder)?;
        copy.write_all(toml::to_string(draft).map_err(io::Error::other)?.as_bytes())?;
        copy.persist(path)?;
        Ok(())
    }

    /// Removes this session's copy: the text has been saved or given up.
    pub fn clear(&mut self) {
        if let Some((path, _lock)) = self.claim.take() {
            remove_copy(&path);
        }
    }

    /// Gives up the claim on this session's copy, which is then on offer like any other.
    pub fn set_aside(&mut self) -> Option<Orphan> {
        let (path, lock) = self.claim.take()?;
        drop(lock);
        self.orphans().iter().skip(MOST_SET_ASIDE).for_each(Orphan::discard);
        read_orphan(path)
    }

    /// The drafts that no living session claims, newest first.
    pub fn orphans(&self) -> Vec<Orphan> {
        let entries = self.folder.read_dir().into_iter().flatten().flatten();
        let mut orphans: Vec<Orphan> = entries.filter_map(|entry| read_orphan(entry.path())).collect();
        orphans.sort_by_key(|orphan| std::cmp::Reverse(orphan.written));
        orphans
    }
}

fn read_orphan(file: PathBuf) -> Option<Orphan> {
    let claimed = |lock: File| matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock));
    if file.extension()? != "toml" || File::open(file.with_extension("lock")).is_ok_and(claimed) {
        return None;
    }
    let draft: Draft = toml::from_str(&fs::read_to_string(&file).ok()?).ok()?;
    let written = file.metadata().ok()?.modified().ok()?;
    (draft.version <= FORMAT_VERSION).then_some(Orphan { draft, written, file })
}

/// A copy that cannot be removed is only offered once more.
fn remove_copy(file: &Path) {
    let _ = fs::remove_file(file);
    let _ = fs::remove_file(file.with_extension("lock"));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_draft_is_offered_only_once_its_session_has_gone() {
        let folder = tempfile::tempdir().unwrap();
        let (mut first, second) = (Recovery::new(folder.path().into()), Recovery::new(folder.path().into()));
        let draft = Draft::new(&Document::default(), DialectId::Bbc, "10 PRINT \"\"\"é\x01\\\n".into());
        first.keep(&draft).unwrap();
        fs::write(folder.path().join("torn.toml"), "version = ").unwrap();
        assert!(second.orphans().is_empty());

        drop(first);
        let [orphan] = &second.orphans()[..] else { panic!("expected one orphan") };
        assert_eq!(orphan.draft, draft);
        orphan.discard();
        assert!(second.orphans().is_empty());
    }
}
