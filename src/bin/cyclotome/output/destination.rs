//! Where a result goes: standard output, a device or pipe, or a file that appears whole or not at all.

use std::fs::{self, OpenOptions};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::draft::Draft;
use crate::failure::{Failure, Result};
use crate::os::streams;
use crate::progress;

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

#[derive(Clone, Debug, clap::Args)]
pub struct Destination {
    /// Write to FILE, which appears whole or not at all
    #[arg(short, long, value_name = "FILE", help_heading = super::HEADING)]
    #[arg(value_parser = PathBufValueParser::new().try_map(writable))]
    output: Option<PathBuf>,
}

/// Refuses, before the work starts, a path that cannot be written.
pub fn writable(path: PathBuf) -> io::Result<PathBuf> {
    if let Target::File(file) = Target::of(&path)? {
        Draft::beside(&file)?;
    }
    Ok(path)
}

/// The same for a file that will be read back, and so cannot be a device or a pipe.
pub fn replaceable(path: PathBuf) -> io::Result<PathBuf> {
    match Target::of(&path)? {
        Target::File(_) => writable(path),
        _ => Err(io::Error::other("it must be a regular file")),
    }
}

/// Replaces such a file in one step.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    Target::of(path)?.write(&|out| out.write_all(bytes))
}

impl Destination {
    pub(super) fn path(&self) -> Option<&Path> {
        self.output.as_deref()
    }

    /// The file's extension in lower case.
    pub fn extension(&self) -> Option<String> {
        Some(self.output.as_ref()?.extension()?.to_str()?.to_ascii_lowercase())
    }

    pub fn text(&self, text: &str) -> Result {
        self.write(|out| out.write_all(text.as_bytes()))
    }

    pub(super) fn refuse_terminal(&self) -> Result {
        if self.output.is_none() && io::stdout().is_terminal() {
            return Err(Failure::new("this format is binary").advise("name a file with -o"));
        }
        Ok(())
    }

    /// A closed pipe is no failure: its reader has seen enough.
    pub(super) fn write(&self, produce: impl Fn(&mut dyn Write) -> io::Result<()>) -> Result {
        self.write_by(&produce)
    }

    fn write_by(&self, produce: Produce) -> Result {
        progress::stage(format!("writing {}", self.name()));
        match self.target()?.write(produce) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(self.failure(&error)),
            _ => Ok(()),
        }
    }

    /// The regular file that the result will be, past any symbolic links.
    pub fn file(&self) -> Result<Option<PathBuf>> {
        Ok(if let Target::File(path) = self.target()? { Some(path) } else { None })
    }

    pub fn failure(&self, error: &io::Error) -> Failure {
        Failure::new(format!("cannot write {}: {error}", self.name()))
    }

    fn name(&self) -> String {
        self.output.as_ref().map_or("standard output".into(), |path| path.display().to_string())
    }

    fn target(&self) -> Result<Target> {
        self.output
            .as_deref()
            .map_or(Ok(Target::StandardOutput), Target::of)
            .map_err(|error| self.failure(&error))
    }
}

/// Writes a file other than the result.
pub fn save(path: &Path, text: &str) -> Result {
    Destination { output: Some(path.to_owned()) }.text(text)
}

type Produce<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

enum Target {
    StandardOutput,
    /// A device, a pipe or an open descriptor, which cannot be replaced.
    Stream(PathBuf),
    /// A regular file or a free name, past any symbolic links.
    File(PathBuf),
}

impl Target {
    fn of(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::StandardOutput);
        }
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS {
            if ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|name| path == Path::new(name)) {
                return Ok(Self::StandardOutput);
            }
            if path.starts_with("/dev/fd") || path.starts_with("/proc") {
                return Ok(Self::Stream(path));
            }
            let names_directory = path.to_string_lossy().ends_with(std::path::is_separator);
            match fs::symlink_metadata(&path) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
                Ok(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
                Err(_) if names_directory => return Err(io::ErrorKind::IsADirectory.into()),
                Err(_) => return Ok(Self::File(path)),
                Ok(found) if found.is_symlink() => path.set_file_name(fs::read_link(&path)?),
                // Renaming would get past a file's own protection, so see that it may be written.
                Ok(found) if found.is_file() => {
                    return OpenOptions::new().write(true).open(&path).map(|_| Self::File(path));
                }
                Ok(_) => return Ok(Self::Stream(path)),
            }
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }

    fn write(self, produce: Produce) -> io::Result<()> {
        match self {
            Self::StandardOutput => {
                streams::require_output()?;
                // What goes down a pipe may reach the terminal too.
                if !fs::metadata("/dev/stdout").is_ok_and(|found| found.is_file()) {
                    progress::finish();
                }
                let mut out = io::stdout().lock();
                produce(&mut out).and_then(|()| out.flush())
            }
            Self::Stream(path) => {
                progress::finish();
                produce(&mut OpenOptions::new().append(true).open(path)?)
            }
            Self::File(path) => {
                let mut draft = Draft::beside(&path)?;
                produce(draft.file())?;
                draft.publish(&path)
            }
        }
    }
}
