//! Keeps an output from being an input, under whatever name or link.

use std::collections::HashSet;
use std::path::Path;
use std::sync::LazyLock;

use anyhow::{Result, bail};
use same_file::Handle;

use crate::input::is_standard_stream;

fn regular(handle: Handle) -> Option<Handle> {
    handle.as_file().metadata().is_ok_and(|metadata| metadata.is_file()).then_some(handle)
}

/// Only a regular file can be lost. To open a named pipe would take its data, or wait for ever.
fn input_handle(path: &Path) -> Option<Handle> {
    match is_standard_stream(path) {
        true => regular(Handle::stdin().ok()?),
        false => path.is_file().then(|| Handle::from_path(path).ok())?,
    }
}

/// Whether the shell has sent standard output to this input.
pub fn is_standard_output(input: &Path) -> bool {
    static OUTPUT: LazyLock<Option<Handle>> = LazyLock::new(|| regular(Handle::stdout().ok()?));
    OUTPUT.is_some() && *OUTPUT == input_handle(input)
}

/// Whether two outputs are one file, as far as can be told before they exist.
pub fn are_one_output(first: &Path, second: &Path) -> bool {
    let handle = |path: &Path| match is_standard_stream(path) {
        true => regular(Handle::stdout().ok()?),
        false => input_handle(path),
    };
    let is_device = first.exists() && !first.is_file();
    (first == second && !is_device)
        || handle(first).is_some_and(|first| Some(first) == handle(second))
}

/// Refuses outputs of which one is among the inputs.
pub fn refuse_inputs(outputs: &[impl AsRef<Path>], inputs: &[impl AsRef<Path>]) -> Result<()> {
    // A handle keeps its file open, and there may be more files than can be.
    const OPEN_AT_ONCE: usize = 64;
    let files = outputs.iter().map(AsRef::as_ref).filter(|path| !is_standard_stream(path));
    for some in Vec::from_iter(files.filter(|path| path.is_file())).chunks(OPEN_AT_ONCE) {
        let handles: HashSet<_> = some.iter().filter_map(|path| input_handle(path)).collect();
        let is_output = |input: &&Path| input_handle(input).is_some_and(|it| handles.contains(&it));
        if let Some(input) = inputs.iter().map(AsRef::as_ref).find(is_output) {
            bail!(
                "{} is an input, and would be overwritten: choose another output",
                input.display()
            );
        }
    }
    Ok(())
}
