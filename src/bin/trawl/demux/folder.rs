//! The output folder, and the files in it.

use std::collections::HashSet;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::args::Demux;
use crate::sink::{Destination, guard};

const RESULT_ENDINGS: [&str; 4] = [".fastq", ".fastq.gz", ".fasta", ".fasta.gz"];

/// Refuses a folder that holds results, unless the user insists.
pub fn check(args: &Demux) -> Result<()> {
    match results_in(&args.output)?.first() {
        Some(result) if !args.force => bail!(
            "{} already holds results, such as {}: choose another folder, or add --force",
            args.output.display(),
            result.display()
        ),
        _ => Ok(()),
    }
}

fn results_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let list =
        || -> io::Result<Vec<_>> { fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect() };
    let mut paths = match list() {
        Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
        listed => listed.with_context(|| folder.display().to_string())?,
    };
    paths.retain(|path| {
        RESULT_ENDINGS.iter().any(|ending| path.to_string_lossy().ends_with(ending))
    });
    paths.sort();
    Ok(paths)
}

/// Makes an empty file for each name, or with mates two. Also returns an older result that stays.
pub fn create(
    args: &Demux,
    names: &[String],
    ending: &str,
) -> Result<(Vec<Destination>, Option<PathBuf>)> {
    let sides: &[&str] = if args.mate.is_empty() { &[""] } else { &[".1", ".2"] };
    let file_names = names
        .iter()
        .flat_map(|name| sides.iter().map(move |side| format!("{name}{side}.{ending}")));
    let paths = Vec::from_iter(file_names.map(|name| args.output.join(name)));
    let inputs = Vec::from_iter(args.files.iter().chain(&args.mate).chain(args.patterns.files()));
    guard::refuse_inputs(&paths, &inputs)?;

    let replaced: HashSet<_> = paths.iter().collect();
    let (old, others): (Vec<_>, Vec<_>) =
        results_in(&args.output)?.into_iter().partition(|path| replaced.contains(path));
    // An old file is removed and not emptied, since it may be a link to one elsewhere.
    for path in old {
        fs::remove_file(&path).with_context(|| format!("cannot replace {}", path.display()))?;
    }
    fs::create_dir_all(&args.output).with_context(|| args.output.display().to_string())?;
    let destinations = paths.into_iter().map(Destination::create_one_of_many);
    Ok((destinations.collect::<Result<_>>()?, others.into_iter().next()))
}
