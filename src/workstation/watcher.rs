//! Noticing that a program, or a file that it reads, has been saved.
//!
//! Editors save in place, by rename, or by deleting and creating, and a watch on the file itself survives
//! only the first. So the folders are watched, an event is taken as no more than a reason to look, and
//! what counts is whether the contents differ once the folder has been quiet for a moment.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use notify::{Config, Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _};

use super::loader;
use crate::machine::{Usage, fingerprint};

/// One save makes several events. It is over when there has been none for this long.
const QUIET: Duration = Duration::from_millis(30);

/// Saves that never leave a quiet moment are looked at this often.
const LONGEST_BURST: Duration = Duration::from_millis(400);

/// A program that is empty or missing for less than this is in the middle of being saved.
const ABSENCE_GRACE: Duration = Duration::from_secs(1);

/// The most data files that are followed.
const MAX_DATA_FILES: usize = 256;

/// What has happened to the watched files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    /// The program's file holds different bytes.
    Program,
    /// The program is as it was, but this file that it read is not.
    Data(PathBuf),
    /// The program's file has been empty or missing for a while. Watching goes on.
    Gone,
}

/// Why files cannot be watched. It reads well after the file's name and a colon.
#[derive(Debug, thiserror::Error)]
#[error("it cannot be watched: {0}")]
pub struct WatchError(#[from] notify::Error);

/// A hash of a file's bytes, or nothing if it is empty or cannot be read.
type Contents = Option<u64>;

/// Events that have not yet been looked into.
#[derive(Clone, Copy)]
struct Burst {
    first: Instant,
    last: Instant,
}

#[derive(Clone, Copy)]
enum Presence {
    There,
    AbsentSince(Instant),
    ReportedGone,
}

/// Watches one program and the files that it reads. It never blocks.
pub struct Watcher {
    notifier: RecommendedWatcher,
    events: Receiver<(Instant, notify::Result<Event>)>,
    program: PathBuf,
    /// Where the program really is, if it is reached through a symbolic link.
    target: PathBuf,
    contents: Contents,
    presence: Presence,
    data: BTreeMap<PathBuf, Contents>,
    /// What this run has written. A change to these is the program's own doing.
    written: BTreeSet<PathBuf>,
    burst: Option<Burst>,
}

impl Watcher {
    /// How often [`Watcher::poll`] must be called for a save to be noticed within 60 ms.
    pub const INTERVAL: Duration = Duration::from_millis(20);

    /// Starts watching, and takes the file as it stands to be known. Read it after this, to miss no save.
    pub fn new(program: &Path) -> Result<Self, WatchError> {
        let (sender, events) = mpsc::channel();
        // Without the mask, our own look at a file would be the next event.
        let config = Config::default().with_event_kinds(EventKindMask::CORE);
        let mut notifier =
            RecommendedWatcher::new(move |event| drop(sender.send((Instant::now(), event))), config)?;
        let program = std::path::absolute(program).map_err(notify::Error::io)?;
        notifier.watch(folder_of(&program), RecursiveMode::NonRecursive)?;
        let mut watcher = Self {
            notifier,
            events,
            target: program.clone(),
            program,
            contents: None,
            presence: Presence::There,
            data: BTreeMap::new(),
            written: BTreeSet::new(),
            burst: None,
        };
        watcher.accept_program();
        Ok(watcher)
    }

    /// Takes the program's file as it now stands to be known, as after the workstation's own save.
    pub fn accept_program(&mut self) {
        self.renew_watches();
        self.contents = contents(&self.program);
    }

    /// Takes in the files that the program has used. Call it between each turn and the next poll.
    pub fn follow(&mut self, usage: &Usage) {
        usage.written.iter().for_each(|path| self.note_written(path));
        for path in &usage.read {
            let is_new = !self.data.contains_key(path);
            self.note_read(path);
            // It may have been saved after the program read it, and before it was watched.
            if let (true, Some(known), Some(&found)) =
                (is_new, self.data.get_mut(path), usage.found.get(path))
                && std::mem::replace(known, found) != found
            {
                let now = Instant::now();
                self.burst.get_or_insert(Burst { first: now, last: now });
            }
        }
    }

    /// Follows a file that the program has read, or has tried to.
    fn note_read(&mut self, path: &Path) {
        let is_known = self.data.contains_key(path) || self.written.contains(path);
        if !is_known && self.data.len() < MAX_DATA_FILES && !self.is_program(path) {
            self.watch_folder_of(path);
            self.data.insert(path.to_owned(), contents(path));
        }
    }

    /// Keeps a file that the program has just written from causing another run.
    fn note_written(&mut self, path: &Path) {
        if self.is_program(path) {
            self.accept_program();
        } else if self.data.remove(path).is_some() || self.written.len() < MAX_DATA_FILES {
            self.written.insert(path.to_owned());
        }
    }

    /// What has changed since the last call. After [`Change::Program`] and [`Change::Data`] the data
    /// files are forgotten, since the next run names its own.
    pub fn poll(&mut self, now: Instant) -> Option<Change> {
        while let Ok((moment, event)) = self.events.try_recv() {
            if event.is_err() || event.is_ok_and(|event| self.concerns(&event)) {
                self.burst.get_or_insert(Burst { first: moment, last: moment }).last = moment;
            }
        }
        let is_due = match self.burst {
            Some(burst) => now >= burst.last + QUIET || now >= burst.first + LONGEST_BURST,
            // The folder may have gone too, and then no event tells of its return.
            None => !matches!(self.presence, Presence::There),
        };
        is_due.then(|| self.look(now)).flatten()
    }

    fn look(&mut self, now: Instant) -> Option<Change> {
        self.burst = None;
        let Some(found) = contents(&self.program) else { return self.note_absence(now) };
        self.renew_watches();
        let was_gone =
            matches!(std::mem::replace(&mut self.presence, Presence::There), Presence::ReportedGone);
        let change = if self.contents.replace(found) != Some(found) || was_gone {
            Change::Program
        } else {
            let differs = |path: &Path, known: Contents| contents(path).is_some_and(|now| Some(now) != known);
            Change::Data(self.data.iter().find(|(path, known)| differs(path, **known))?.0.clone())
        };
        self.data.clear();
        self.written.clear();
        Some(change)
    }

    fn note_absence(&mut self, now: Instant) -> Option<Change> {
        match self.presence {
            Presence::There => self.presence = Presence::AbsentSince(now),
            Presence::AbsentSince(since) if now >= since + ABSENCE_GRACE => {
                self.presence = Presence::ReportedGone;
                return Some(Change::Gone);
            }
            Presence::AbsentSince(_) | Presence::ReportedGone => {}
        }
        None
    }

    /// A link may now lead elsewhere, and a folder that was replaced has lost its watch.
    fn renew_watches(&mut self) {
        self.target = self.program.canonicalize().unwrap_or_else(|_| self.program.clone());
        for path in [self.program.clone(), self.target.clone()] {
            self.watch_folder_of(&path);
        }
    }

    fn watch_folder_of(&mut self, path: &Path) {
        // A folder that is not there holds nothing to watch.
        let _ = self.notifier.watch(folder_of(path), RecursiveMode::NonRecursive);
    }

    fn is_program(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|path| path == self.target)
    }

    /// Names are enough to go by, as a look that finds nothing does no harm.
    fn concerns(&self, event: &Event) -> bool {
        let watched = [&self.program, &self.target].into_iter().chain(self.data.keys());
        let mut names = watched.flat_map(|path| [path, folder_of(path)]).filter_map(Path::file_name);
        event.need_rescan() || names.any(|name| event.paths.iter().any(|path| path.file_name() == Some(name)))
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn contents(path: &Path) -> Contents {
    // Opening a named pipe would block.
    let bytes = path.is_file().then(|| loader::read_bytes(path).ok())??;
    fingerprint(&bytes)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    struct Scene {
        folder: tempfile::TempDir,
        program: PathBuf,
        watcher: Watcher,
    }

    impl Scene {
        fn new() -> Self {
            let folder = tempfile::tempdir().unwrap();
            let program = folder.path().join("work/game.bas");
            fs::create_dir(folder_of(&program)).unwrap();
            fs::write(&program, "first").unwrap();
            Self { watcher: Watcher::new(&program).unwrap(), folder, program }
        }

        fn next_change(&mut self) -> Change {
            let changes = (0..3000).map(|_| {
                std::thread::sleep(Watcher::INTERVAL);
                self.watcher.poll(Instant::now())
            });
            changes.flatten().next().expect("no change was noticed")
        }

        /// Looks as an event would make it, so that finding nothing takes no waiting.
        fn look(&mut self) -> Option<Change> {
            self.watcher.look(Instant::now())
        }
    }

    #[test]
    fn every_way_of_saving_is_noticed_again_and_again() {
        let saves: [fn(&Path, &str); 4] = [
            |path, text| fs::write(path, text).unwrap(),
            |path, text| {
                fs::write(path.with_extension("new"), text).unwrap();
                fs::rename(path.with_extension("new"), path).unwrap();
            },
            |path, text| {
                fs::remove_file(path).unwrap();
                fs::write(path, text).unwrap();
            },
            |path, text| {
                fs::remove_dir_all(folder_of(path)).unwrap();
                fs::create_dir(folder_of(path)).unwrap();
                fs::write(path, text).unwrap();
            },
        ];
        let mut scene = Scene::new();
        for (number, save) in saves.iter().chain(&saves).enumerate() {
            save(&scene.program, &number.to_string());
            assert_eq!(scene.next_change(), Change::Program, "save {number}");
        }
    }

    #[test]
    fn the_same_text_is_no_change_even_after_a_brief_absence() {
        let mut scene = Scene::new();
        fs::write(&scene.program, "").unwrap();
        assert_eq!(scene.look(), None);
        fs::write(&scene.program, "first").unwrap();
        assert_eq!(scene.look(), None);
    }

    #[test]
    fn a_long_absence_is_reported_once() {
        let mut scene = Scene::new();
        fs::remove_file(&scene.program).unwrap();
        let start = Instant::now();
        let changes = [0, 1, 2].map(|graces| scene.watcher.look(start + ABSENCE_GRACE * graces));
        assert_eq!(changes, [None, Some(Change::Gone), None]);
        fs::write(&scene.program, "first").unwrap();
        assert_eq!(scene.next_change(), Change::Program);
    }

    #[test]
    fn a_file_that_was_read_is_watched_even_if_it_was_missing() {
        let mut scene = Scene::new();
        let tiles = scene.folder.path().join("tiles.vram");
        for text in ["one", "two"] {
            scene.watcher.note_read(&tiles);
            fs::write(&tiles, text).unwrap();
            assert_eq!(scene.next_change(), Change::Data(tiles.clone()));
        }
    }

    #[test]
    fn what_the_program_writes_is_no_change() {
        let mut scene = Scene::new();
        for path in [scene.program.with_file_name("scores"), scene.program.clone()] {
            scene.watcher.note_read(&path);
            fs::write(&path, "written").unwrap();
            scene.watcher.note_written(&path);
            assert_eq!(scene.look(), None);
        }
        fs::write(&scene.program, "edited").unwrap();
        assert_eq!(scene.next_change(), Change::Program);
    }

    #[test]
    fn a_save_through_a_link_is_noticed() {
        let mut scene = Scene::new();
        let link = scene.folder.path().join("link.bas");
        std::os::unix::fs::symlink(&scene.program, &link).unwrap();
        scene.watcher = Watcher::new(&link).unwrap();
        fs::write(&scene.program, "second").unwrap();
        assert_eq!(scene.next_change(), Change::Program);
    }

    #[test]
    fn a_save_between_a_read_and_its_watch_is_noticed() {
        let mut scene = Scene::new();
        let mut disk = crate::machine::Disk::new(scene.folder.path().to_owned());
        disk.write("level", b"old").unwrap();
        disk.take_usage();
        disk.read("level").unwrap();
        fs::write(disk.root().join("level"), "new").unwrap();
        scene.watcher.follow(&disk.take_usage());
        assert!(matches!(scene.next_change(), Change::Data(path) if path.ends_with("level")));
    }
}
