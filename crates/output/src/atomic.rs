//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

use crate::error::OutputError;

/// Replaces a file in one step, making its folder if need be. A pipe or device is simply written to.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), OutputError> {
    fill_atomically(path, &mut |file| file.write_all(bytes))
}

/// What writes a file's content.
pub(crate) type Fill<'a> = &'a mut dyn FnMut(&mut File) -> io::Result<()>;

/// [`write_atomically`] for content that is too large to hold in memory.
pub(crate) fn fill_atomically(path: &Path, fill: Fill) -> Result<(), OutputError> {
    if path.metadata().is_ok_and(|found| !found.is_file()) {
        let written = File::create(path).and_then(|mut stream| fill(&mut stream));
        return written.map_err(|cause| OutputError::refused_write(path, &cause));
    }
    Staged::filled(path, fill)?.publish()
}

/// A file that is on the disk in full, but not yet under its name. Dropping it removes it.
pub(crate) struct Staged {
    path: PathBuf,
    draft: Draft,
}

enum Draft {
    /// Has no name at all, so that not even a kill leaves anything behind.
    #[cfg(target_os = "linux")]
    Unnamed(File),
    Hidden(TempPath),
}

impl Staged {
    pub fn new(path: &Path, bytes: &[u8]) -> Result<Self, OutputError> {
        Self::filled(path, &mut |file| file.write_all(bytes))
    }

    pub fn filled(path: &Path, fill: Fill) -> Result<Self, OutputError> {
        let mut stage = || {
            // A symbolic link is kept, and its target replaced.
            let path = if path.is_symlink() { path.canonicalize()? } else { path.into() };
            if path.is_dir() {
                return Err(io::ErrorKind::IsADirectory.into());
            }
            fs::create_dir_all(folder_of(&path))?;
            Ok(Self { draft: Draft::new(folder_of(&path), fill)?, path })
        };
        stage().map_err(|cause| OutputError::refused_write(path, &cause))
    }

    pub fn publish(self) -> Result<(), OutputError> {
        let Self { path, draft } = self;
        draft.rename(&path).map_err(|cause| OutputError::refused_write(&path, &cause))
    }
}

impl Draft {
    fn new(folder: &Path, fill: Fill) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if let Some(mut file) = unnamed::create(folder) {
            fill(&mut file)?;
            return Ok(Self::Unnamed(file));
        }
        Self::hidden(folder, fill)
    }

    fn hidden(folder: &Path, fill: Fill) -> io::Result<Self> {
        // Made by `File`, since tempfile's own are readable by their owner alone.
        let (mut file, name) = hidden_names().make_in(folder, |name| File::create_new(name))?.into_parts();
        fill(&mut file)?;
        // Network file systems, which come this way, report a full disk only now.
        file.sync_data()?;
        Ok(Self::Hidden(name))
    }

    fn rename(self, path: &Path) -> io::Result<()> {
        let name = match self {
            #[cfg(target_os = "linux")]
            Self::Unnamed(file) => match unnamed::link(&file, path) {
                Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => hidden_names()
                    .make_in(folder_of(path), |name| unnamed::link(&file, name))?
                    .into_temp_path(),
                linked => return linked,
            },
            Self::Hidden(name) => name,
        };
        Ok(name.persist(path)?)
    }
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn hidden_names() -> Builder<'static, 'static> {
    let mut names = Builder::new();
    names.prefix(".zenwet-").suffix(".tmp");
    names
}

/// `O_TMPFILE`, as open(2) describes it.
#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// `None` where the file system cannot do it, or `/proc` is not there to name the file later.
    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        alias(&file).exists().then_some(file)
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, alias(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn alias(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_kinds_of_draft_replace_a_file_with_ordinary_permissions_and_leave_nothing_else() {
        for stage in [Draft::new, Draft::hidden] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("result");
            fs::write(&path, "old").unwrap();
            let ordinary = path.metadata().unwrap().permissions();

            drop(stage(folder.path(), &mut |file| file.write_all(b"abandoned")).unwrap());
            let draft = stage(folder.path(), &mut |file| file.write_all(b"new")).unwrap();
            assert_eq!(fs::read(&path).unwrap(), b"old");
            draft.rename(&path).unwrap();

            assert_eq!(fs::read(&path).unwrap(), b"new");
            assert_eq!(path.metadata().unwrap().permissions(), ordinary);
            assert_eq!(folder.path().read_dir().unwrap().count(), 1);
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_symbolic_link_is_written_through() {
        let folder = tempfile::tempdir().unwrap();
        let (target, link) = (folder.path().join("target"), folder.path().join("link"));
        fs::write(&target, "old").unwrap();
        std::os::unix::fs::symlink(&target, &link).unwrap();
        write_atomically(&link, b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(target).unwrap(), b"new");
    }
}
