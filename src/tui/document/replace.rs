//! Replacing a file of the host's so that it is, at every moment, either the old one or the new.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// More links than this in a row are a loop.
const MOST_LINKS: usize = 40;

/// Writes `bytes` to `path`, or to where it links. The file keeps its owner and permissions.
pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = link_target(path)?;
    let old = fs::metadata(&target).ok();
    match &old {
        Some(old) if !old.is_file() => return Err(io::Error::other("it is not an ordinary file")),
        Some(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        // A rename needs only the folder's permission, and must not get round the file's.
        Some(_) => drop(OpenOptions::new().write(true).open(&target)?),
        None => {}
    }
    let folder = target.parent().unwrap_or(Path::new("."));
    let mut copy =
        tempfile::Builder::new().prefix(".lineten-").make_in(folder, |path| File::create_new(path))?;
    if let Some(old) = old {
        // Only the superuser may give a file away, and for anyone else it is theirs already or shared.
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            let _ = fchown(&copy, Some(old.uid()), Some(old.gid()))
                .or_else(|_| fchown(&copy, None, Some(old.gid())));
        }
        copy.as_file().set_permissions(old.permissions())?;
    }
    copy.as_file_mut().write_all(bytes)?;
    copy.as_file().sync_all()?;
    copy.persist(&target)?;
    Ok(())
}

/// Where a chain of symbolic links ends, whether or not a file is there.
fn link_target(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(next) = path.read_link() else { return Ok(path) };
        path = path.parent().unwrap_or(Path::new("")).join(next);
    }
    Err(io::Error::other("its symbolic links make a loop"))
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn links_and_permissions_survive_and_nothing_is_left_behind() {
        let folder = tempfile::tempdir().unwrap();
        let (link, real) = (folder.path().join("link"), folder.path().join("real"));
        symlink("real", &link).unwrap();
        replace_file(&link, b"first").unwrap();
        fs::set_permissions(&real, fs::Permissions::from_mode(0o751)).unwrap();
        replace_file(&link, b"second").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&real).unwrap(), b"second");
        assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o751);
        assert_eq!(folder.path().read_dir().unwrap().count(), 2);
    }

    #[test]
    fn a_loop_of_links_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let link = folder.path().join("link");
        symlink("link", &link).unwrap();
        assert_eq!(replace_file(&link, b"").unwrap_err().to_string(), "its symbolic links make a loop");
    }
}
