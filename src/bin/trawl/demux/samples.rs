//! The names that reads are sorted under. Each must make a file's name of its own, on any system.

use std::collections::HashMap;

use anyhow::{Result, bail};

use crate::patterns::PatternSet;

/// The names of the last two bins, after those of the samples.
pub const LEFTOVERS: [&str; 2] = ["ambiguous", "unmatched"];
/// File systems allow 255 bytes, of which the ending takes some.
const LONGEST_NAME: usize = 240;
const WINDOWS_DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "conin$", "conout$"];

pub struct Samples {
    /// A name for each bin.
    pub names: Vec<String>,
    /// Each barcode's bin.
    pub bins: Vec<usize>,
}

impl Samples {
    pub fn new(patterns: &PatternSet) -> Result<Self> {
        let (mut names, mut bins) = (Vec::<String>::new(), Vec::new());
        // Many file systems ignore case.
        let mut by_folded_name = HashMap::new();
        for (number, name) in patterns.names().enumerate() {
            let Ok(name) = str::from_utf8(name) else {
                bail!("{}: the name is not UTF-8: save the file as UTF-8", patterns.place(number));
            };
            let bin = *by_folded_name.entry(name.to_lowercase()).or_insert(names.len());
            let flaw = match names.get(bin) {
                None => flaw(name),
                Some(other) if other != name => {
                    Some(format!("differs from '{other}' only in case"))
                }
                Some(_) => None,
            };
            if let Some(flaw) = flaw {
                let place = patterns.place(number);
                bail!("{place}: the name {flaw}, so it cannot name a file: give it another");
            }
            if bin == names.len() {
                names.push(name.into());
            }
            bins.push(bin);
        }
        names.extend(LEFTOVERS.map(String::from));
        Ok(Self { names, bins })
    }

    pub fn ambiguous(&self) -> usize {
        self.names.len() - 2
    }

    pub fn unmatched(&self) -> usize {
        self.names.len() - 1
    }
}

fn flaw(name: &str) -> Option<String> {
    let folded = name.to_lowercase();
    let is_forbidden =
        |&character: &char| character.is_control() || r#"/\:*?"<>|"#.contains(character);
    Some(match name.chars().find(is_forbidden) {
        Some(character) => format!("holds '{character}'"),
        None if name.starts_with('.') => "begins with '.'".into(),
        None if name.len() > LONGEST_NAME => format!("is longer than {LONGEST_NAME} bytes"),
        None if LEFTOVERS.contains(&folded.as_str()) => "is kept for the reads of no sample".into(),
        None if is_windows_device(&folded) => "is that of a device on Windows".into(),
        None => return None,
    })
}

/// Whatever follows a full stop, Windows takes the name for the device.
fn is_windows_device(folded: &str) -> bool {
    let stem = folded.split('.').next().unwrap_or_default().trim_end();
    let port = stem.strip_prefix("com").or(stem.strip_prefix("lpt"));
    WINDOWS_DEVICES.contains(&stem)
        || port.is_some_and(|port| port.chars().count() == 1 && "123456789¹²³".contains(port))
}
