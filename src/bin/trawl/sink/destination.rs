//! Standard output, or a file that is written.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use flate2::Compression;
use flate2::write::GzEncoder;
use indicatif::ProgressBar;

use crate::input::is_standard_stream;
use crate::progress::Progress;

/// The fastest level that packs reads well.
const GZIP_LEVEL: u32 = 2;

pub enum Destination {
    /// On a terminal, the bar must make way.
    Stdout(Option<ProgressBar>),
    Open(PathBuf, File),
    /// It is open only while it is written to, since there may be more files than can be open.
    Reopened(PathBuf),
}

impl Destination {
    pub fn stdout(progress: &Progress) -> Self {
        Self::Stdout(io::stdout().is_terminal().then(|| progress.bar()))
    }

    /// Refuses a name that promises another packing than gzip.
    pub fn check_name(path: &Path) -> Result<()> {
        ensure!(
            !["xz", "zst", "bz2", "zip", "bam", "cram"].iter().any(|ending| ends_in(path, ending)),
            "{}: only plain and gzipped files are written: end the name in .gz, or use a pipe",
            path.display()
        );
        Ok(())
    }

    /// Empties a file that exists.
    pub fn create(path: &Path, progress: &Progress) -> Result<Self> {
        if is_standard_stream(path) {
            return Ok(Self::stdout(progress));
        }
        Ok(Self::Open(path.into(), File::create(path).with_context(|| cannot_write(path))?))
    }

    /// The file must not exist, under this name or one that the file system takes for it.
    pub fn create_one_of_many(path: PathBuf) -> Result<Self> {
        File::create_new(&path).with_context(|| cannot_write(&path))?;
        Ok(Self::Reopened(path))
    }

    pub(super) fn is_gzipped(&self) -> bool {
        matches!(self, Self::Open(path, _) | Self::Reopened(path) if ends_in(path, "gz"))
    }

    pub(super) fn write(&self, bytes: &[u8]) -> Result<()> {
        let (path, written) = match self {
            Self::Stdout(None) => return print(bytes),
            Self::Stdout(Some(bar)) => return bar.suspend(|| print(bytes)),
            Self::Open(path, file) => (path, self.write_to(file, bytes)),
            Self::Reopened(path) => {
                let file = File::options().append(true).open(path);
                (path, file.and_then(|file| self.write_to(&file, bytes)))
            }
        };
        written.with_context(|| cannot_write(path))
    }

    /// Each write is a gzip member of its own, so nothing need be kept between two.
    fn write_to(&self, mut file: &File, bytes: &[u8]) -> io::Result<()> {
        if !self.is_gzipped() {
            return file.write_all(bytes);
        }
        let mut member = GzEncoder::new(file, Compression::new(GZIP_LEVEL));
        member.write_all(bytes)?;
        member.try_finish()
    }
}

pub fn print(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    // A Windows console refuses bytes that are not UTF-8.
    let shown = (cfg!(windows) && stdout.is_terminal()).then(|| String::from_utf8_lossy(bytes));
    let bytes = shown.as_ref().map_or(bytes, |text| text.as_bytes());
    stdout.write_all(bytes).and_then(|()| stdout.flush()).context("cannot write the output")
}

fn ends_in(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(ending))
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}
