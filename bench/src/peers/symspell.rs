//! SymSpell, which looks a word up by its deletions. The text is split into words for it, so it
//! misses the matches that hold a space.

use super::by_record;
use crate::timing::Built;
use crate::workload::{Group, Workload};
use anyhow::Result;
use symspell_rs::{SymSpell, Verbosity};

const PREFIX_LENGTH: usize = 7;

pub fn build(work: &Workload) -> Result<Built<'_>> {
    let mut dictionary = SymSpell::new(work.errors() as usize, None, PREFIX_LENGTH, 1);
    for pattern in work.patterns() {
        dictionary.create_dictionary_entry(str::from_utf8(pattern)?, 1);
    }
    // For each group: the shortest word that can match, and the errors allowed.
    let reach = |group: &Group| {
        let shortest = group.patterns().map(<[u8]>::len).min().unwrap_or(usize::MAX);
        (shortest - group.errors as usize, group.errors as usize)
    };
    let reaches = Vec::from_iter(work.groups.iter().map(reach));
    Ok(by_record(work, None, move |record| {
        let mut count = 0;
        for word in record.split(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_') {
            let within_reach = reaches.iter().filter(|&&(shortest, _)| word.len() >= shortest);
            if let Some(errors) = within_reach.map(|&(_, errors)| errors).max() {
                let word = str::from_utf8(word)?;
                count += dictionary.lookup(word, Verbosity::All, errors, &None, None, false).len();
            }
        }
        Ok(count)
    }))
}
