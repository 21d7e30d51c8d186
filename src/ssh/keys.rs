//! Which public keys may log in.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use russh::keys::PublicKey;

use crate::dialect::source;

/// Where the members' keys are listed. It is read at each login, so that a change needs no restart.
pub enum KeyList {
    /// A file in the form of `authorized_keys`.
    File(PathBuf),
    /// A `.ssh` folder: its `*.pub` files and its `authorized_keys`.
    Own(PathBuf),
}

/// What a list holds just now.
#[derive(Default)]
pub struct Members {
    /// Each has the comment that it was listed with.
    pub keys: Vec<PublicKey>,
    /// The lines that were passed over, and why.
    pub warnings: Vec<String>,
}

impl KeyList {
    pub fn path(&self) -> &Path {
        let (Self::File(path) | Self::Own(path)) = self;
        path
    }

    /// Only a file that was asked for by name has to be there.
    pub fn read(&self) -> io::Result<Members> {
        let mut members = Members::default();
        match self {
            Self::File(path) => members.add_file(path)?,
            Self::Own(folder) => {
                for path in folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()) {
                    let lists_keys =
                        path.ends_with("authorized_keys") || path.extension().is_some_and(|end| end == "pub");
                    if lists_keys && let Err(error) = members.add_file(&path) {
                        members.warnings.push(format!("{}: {error}", path.display()));
                    }
                }
            }
        }
        Ok(members)
    }
}

impl Members {
    pub fn find(&self, key: &PublicKey) -> Option<&PublicKey> {
        self.keys.iter().find(|listed| listed.key_data() == key.key_data())
    }

    fn add_file(&mut self, path: &Path) -> io::Result<()> {
        // A list that was gathered on Windows may be in any encoding, as a program may.
        let (rows, _) =
            source::decode(&fs::read(path)?).map_err(|_| io::Error::other("it is not a list of keys"))?;
        self.add_text(&rows.to_text(), path);
        Ok(())
    }

    fn add_text(&mut self, text: &str, path: &Path) {
        if text.contains("PRIVATE KEY-----") {
            return self.warnings.push(format!("{}: skipped, as it holds a private key", path.display()));
        }
        for (index, line) in text.lines().enumerate() {
            // Files that have been joined keep their byte-order marks.
            let words: Vec<&str> = line.trim_start_matches('\u{FEFF}').split_whitespace().collect();
            let key_from = |start: usize| PublicKey::from_openssh(&words[start..].join(" ")).ok();
            if words.first().is_none_or(|word| word.starts_with('#')) {
                continue;
            } else if let Some(key) = key_from(0) {
                self.keys.push(key);
                continue;
            }
            // Options narrow what a key may do. To ignore them would grant more than was meant.
            let has_options = (1..words.len().min(64)).any(|start| key_from(start).is_some());
            let reason = if has_options {
                "options are not supported"
            } else if line.contains("BEGIN SSH2 PUBLIC KEY") {
                "it is in PuTTY's form, which `ssh-keygen -i -f FILE` converts"
            } else {
                "it is not a public key"
            };
            self.warnings.push(format!("{}:{}: skipped, as {reason}", path.display(), index + 1));
        }
    }
}

#[cfg(test)]
mod tests {
    use russh::keys::{Algorithm, PrivateKey};

    use super::*;

    #[test]
    fn only_plain_keys_are_admitted() {
        let keys = [(); 3].map(|()| PrivateKey::random(&mut rand::rng(), Algorithm::Ed25519).unwrap());
        let [plain, named, limited] = keys.each_ref().map(|key| key.public_key().to_openssh().unwrap());
        let text = format!(
            "\u{FEFF}{plain}\r\n\n# a note\n  {named}\tdesk 4\ncommand=\"a b\" {limited}\nssh-ed25519 AAAA\n"
        );
        let mut members = Members::default();
        members.add_text(&text, Path::new("keys"));
        let found = keys.map(|key| members.find(key.public_key()).map(|key| key.comment().to_string()));
        assert_eq!(found, [Some(String::new()), Some("desk 4".into()), None]);
        assert_eq!(
            members.warnings,
            ["keys:5: skipped, as options are not supported", "keys:6: skipped, as it is not a public key"]
        );
    }
}
