//! The files that the operands stand for.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::formats::Fault;
use crate::input::is_standard_stream;

pub struct File {
    pub path: PathBuf,
    /// It was found in a folder, and not named by the user.
    pub is_found: bool,
    /// It is a folder that could not be listed.
    pub fault: Option<Fault>,
}

impl AsRef<Path> for File {
    fn as_ref(&self) -> &Path {
        &self.path
    }
}

impl File {
    /// Its name in the output.
    pub fn label(&self) -> &[u8] {
        match is_standard_stream(&self.path) {
            true => b"(standard input)",
            false => self.path.as_os_str().as_encoded_bytes(),
        }
    }
}

/// All are listed before an output is made, which therefore is none of them.
pub fn list(operands: Vec<PathBuf>, is_recursive: bool) -> Vec<File> {
    let named = |path| File { path, is_found: false, fault: None };
    if operands.is_empty() && !is_recursive {
        return vec![named("-".into())];
    }
    if operands.is_empty() {
        let mut files = Vec::from_iter(walk(Path::new(".")));
        for File { path, .. } in &mut files {
            // A file named "-" keeps its "./", or it would be standard input.
            if let Some(short) = path.strip_prefix(".").ok().filter(|p| !is_standard_stream(p)) {
                *path = short.into();
            }
        }
        return files;
    }
    let mut files = Vec::new();
    for path in operands {
        match is_recursive && !is_standard_stream(&path) && path.is_dir() {
            true => files.extend(walk(&path)),
            false => files.push(named(path)),
        }
    }
    files
}

fn walk(folder: &Path) -> impl Iterator<Item = File> {
    let entries = WalkDir::new(folder).sort_by(|a, b| a.file_name().cmp(b.file_name()));
    entries.into_iter().filter_map(move |entry| {
        let (path, fault) = match entry {
            Ok(entry) if !entry.file_type().is_file() => return None,
            Ok(entry) => (entry.into_path(), None),
            Err(error) => {
                let cause = error.io_error().map_or(error.to_string(), ToString::to_string);
                (error.path().unwrap_or(folder).into(), Some(Fault::new(cause)))
            }
        };
        Some(File { path, is_found: true, fault })
    })
}
