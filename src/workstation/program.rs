//! A program that is run once with no prompt, as by `run` and `watch`.

use super::loader::{self, DialectChoice, LoadError, Loaded};
use super::stream::{Status, Subject};
use super::{Front, Options, Outcome, Speed, Workstation};
use crate::machine::Disk;

/// A program file that has been read.
pub struct Program {
    pub name: String,
    pub loaded: Loaded,
    pub disk: Disk,
}

impl Program {
    pub fn decode(name: String, bytes: &[u8], dialect: DialectChoice, disk: Disk) -> Result<Self, LoadError> {
        let loaded = loader::decode(bytes, dialect, &disk)?;
        if loaded.listing.is_blank() { Err(LoadError::Empty) } else { Ok(Self { name, loaded, disk }) }
    }

    /// A machine that holds this program.
    pub fn workstation(&self, speed: Speed) -> Workstation {
        let options =
            Options { dialect: self.loaded.dialect, disk: self.disk.clone(), speed, front: Front::Program };
        let mut workstation = Workstation::new(options);
        workstation.set_file_name(&self.name);
        workstation.set_listing(self.loaded.listing.clone());
        workstation
    }

    /// The exit status of a run that has ended, and the text for standard error.
    pub fn conclude(&self, workstation: &mut Workstation) -> (Status, String) {
        let outcome = workstation.take_outcome().unwrap_or(Outcome::Finished);
        Subject { listing: workstation.listing(), ..self.subject() }.conclude(&outcome)
    }

    pub fn subject(&self) -> Subject<'_> {
        let guess = self.loaded.guessed.then_some(self.loaded.dialect);
        Subject { file_name: &self.name, listing: &self.loaded.listing, guess }
    }
}
