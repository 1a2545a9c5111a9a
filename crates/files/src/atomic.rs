//! Writes that leave either the earlier file or the whole new one, never a part.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

const TEMPORARY_PREFIX: &str = ".zassenhaus-";

/// A file that could not be written.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {}", path.display(), explain(cause))]
pub struct WriteError {
    pub path: PathBuf,
    pub cause: io::Error,
}

impl WriteError {
    /// Names the file that an I/O error is about, for use with `map_err`.
    pub fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self {
            path: path.to_owned(),
            cause,
        }
    }
}

fn explain(cause: &io::Error) -> String {
    match cause.kind() {
        io::ErrorKind::StorageFull => "the disk is full".into(),
        io::ErrorKind::QuotaExceeded => "the disk quota is used up".into(),
        io::ErrorKind::FileTooLarge => "it would pass the limit on the size of a file".into(),
        io::ErrorKind::NotFound => "its directory does not exist".into(),
        io::ErrorKind::IsADirectory => "it is a directory".into(),
        io::ErrorKind::PermissionDenied => "the file or its directory is not writable".into(),
        _ => cause.to_string(),
    }
}

/// Replaces the file at `path` with `content`, as [`write_with`] does.
pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<(), WriteError> {
    write_with(path, |out| out.write_all(content.as_ref()))
}

/// Replaces the file at `path` with what `fill` writes, once all of it is on the disk.
///
/// A symbolic link stays and its target is replaced. Devices, pipes and open descriptors such as
/// `/dev/stdout` cannot be replaced, and are written in place.
pub fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), WriteError> {
    Destination::of(path)
        .and_then(|destination| match destination {
            Destination::File(target) => replace(&target, fill),
            Destination::StandardOutput => fill_buffered(io::stdout().lock(), fill),
            Destination::Stream => fill_buffered(File::options().append(true).open(path)?, fill),
        })
        .map_err(WriteError::at(path))
}

/// Whether a file of this name is what a killed write leaves behind.
pub fn is_temporary(name: &OsStr) -> bool {
    name.to_string_lossy().starts_with(TEMPORARY_PREFIX)
}

/// What a path leads to, after any symbolic links.
enum Destination {
    /// A regular file or a free name.
    File(PathBuf),
    /// Not reopened, because a second handle would not share the shell's position in a file.
    StandardOutput,
    Stream,
}

impl Destination {
    fn of(path: &Path) -> io::Result<Self> {
        let replaceable = match path.metadata() {
            Ok(metadata) => metadata.is_file(),
            Err(error) if error.kind() == io::ErrorKind::NotFound => true,
            // A loop of links ends here, so the walk below is finite.
            Err(error) => return Err(error),
        };
        let descriptors = Path::new("/dev/fd").canonicalize().ok();
        let mut target = path.to_owned();
        loop {
            let directory = directory_of(&target).canonicalize()?;
            // A descriptor that is redirected to a file looks regular, but is held open.
            if descriptors.as_ref() == Some(&directory) {
                return Ok(if target.ends_with("1") {
                    Self::StandardOutput
                } else {
                    Self::Stream
                });
            }
            if !target.is_symlink() {
                return Ok(if replaceable {
                    Self::File(target)
                } else {
                    Self::Stream
                });
            }
            target = directory.join(target.read_link()?);
        }
    }
}

fn replace(target: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let directory = directory_of(target);
    // `create_new` honours the umask, where tempfile's own files are private to their owner.
    let temporary = tempfile::Builder::new()
        .prefix(TEMPORARY_PREFIX)
        .suffix(".tmp")
        .make_in(directory, |path| File::create_new(path))?;
    if let Ok(earlier) = target.metadata() {
        if earlier.permissions().readonly() {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        // Best effort: FAT and some network file systems have no permissions to keep.
        let _ = fs::set_permissions(temporary.path(), earlier.permissions());
    }
    fill_buffered(temporary.as_file(), fill)?;
    temporary.as_file().sync_all()?;
    temporary.persist(target)?;
    // Best effort: this makes the rename survive a power cut, where directories can be synced.
    let _ = File::open(directory).and_then(|directory| directory.sync_all());
    Ok(())
}

fn fill_buffered(
    file: impl Write,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, file);
    fill(&mut out)?;
    out.flush()
}

fn directory_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_earlier_file_and_nothing_else() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("summary.json");
        write(&path, "first").unwrap();
        write(&path, "second").unwrap();
        let error = write_with(&path, |out| {
            out.write_all(&[0; 100_000])?;
            Err(io::ErrorKind::StorageFull.into())
        })
        .unwrap_err();
        assert!(
            error
                .to_string()
                .ends_with("summary.json: the disk is full")
        );
        assert_eq!(fs::read_to_string(&path).unwrap(), "second");
        assert_eq!(directory.path().read_dir().unwrap().count(), 1);
    }

    #[test]
    fn a_missing_directory_is_named_as_the_cause() {
        let directory = tempfile::tempdir().unwrap();
        let error = write(&directory.path().join("absent/out.txt"), "").unwrap_err();
        assert!(
            error
                .to_string()
                .ends_with("out.txt: its directory does not exist")
        );
    }

    #[cfg(unix)]
    mod unix {
        use std::os::fd::AsRawFd;
        use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};

        use super::*;

        #[test]
        fn permissions_are_ordinary_at_first_and_then_kept() {
            let directory = tempfile::tempdir().unwrap();
            let [plain, path] = ["plain", "atomic"].map(|name| directory.path().join(name));
            let mode = |path: &Path| path.metadata().unwrap().permissions().mode() & 0o777;
            fs::write(&plain, "").unwrap();
            write(&path, "").unwrap();
            assert_eq!(mode(&path), mode(&plain));

            fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
            write(&path, "").unwrap();
            assert_eq!(mode(&path), 0o640);

            fs::set_permissions(&path, fs::Permissions::from_mode(0o444)).unwrap();
            assert!(
                write(&path, "")
                    .unwrap_err()
                    .to_string()
                    .ends_with("not writable")
            );
        }

        #[test]
        fn a_link_stays_and_its_target_is_replaced() {
            let directory = tempfile::tempdir().unwrap();
            let link = directory.path().join("link");
            symlink("target", &link).unwrap();
            for content in ["while dangling", "once it exists"] {
                write(&link, content).unwrap();
                assert!(link.is_symlink());
                assert_eq!(
                    fs::read_to_string(directory.path().join("target")).unwrap(),
                    content
                );
            }
        }

        #[test]
        fn a_loop_of_links_and_a_directory_are_errors() {
            let directory = tempfile::tempdir().unwrap();
            let link = directory.path().join("link");
            symlink("link", &link).unwrap();
            assert!(write(&link, "").is_err());
            assert!(
                write(directory.path(), "")
                    .unwrap_err()
                    .to_string()
                    .ends_with("is a directory")
            );
        }

        #[test]
        fn a_fifo_is_written_in_place() {
            let directory = tempfile::tempdir().unwrap();
            let fifo = directory.path().join("fifo");
            assert!(
                std::process::Command::new("mkfifo")
                    .arg(&fifo)
                    .status()
                    .unwrap()
                    .success()
            );
            let reader = std::thread::spawn({
                let fifo = fifo.clone();
                move || fs::read_to_string(fifo).unwrap()
            });
            write(&fifo, "through the pipe").unwrap();
            assert!(fifo.metadata().unwrap().file_type().is_fifo());
            assert_eq!(reader.join().unwrap(), "through the pipe");
        }

        #[test]
        fn a_redirected_descriptor_keeps_what_it_holds() {
            let mut log = tempfile::NamedTempFile::new().unwrap();
            log.write_all(b"earlier, ").unwrap();
            write(Path::new(&format!("/dev/fd/{}", log.as_raw_fd())), "later").unwrap();
            assert_eq!(fs::read_to_string(log.path()).unwrap(), "earlier, later");
        }
    }
}
