//! Rewrites a pattern from the user's notation into the library's. It removes the marks of an
//! oligo, and adds the exact parts that flags such as `--pam` ask for.

use std::borrow::Cow;

use anyhow::{Result, anyhow};
use trawl::{Iupac, Motif, Options, Syntax};

use crate::formats::{MaxErrors, oligo};
use crate::input::Subject;
use crate::matching::MatchingArgs;

/// The exact parts that the flags add to every pattern. No error may fall in an exact part.
#[derive(Clone, Debug, Default)]
pub struct ExactParts {
    /// The number of the pattern's last positions that become exact.
    pub end: usize,
    /// The motif that precedes the pattern.
    pub pam5: Option<Motif>,
    /// The motif that follows the pattern.
    pub pam: Option<Motif>,
}

impl ExactParts {
    /// Parses the flags' motifs under the options of the search.
    pub fn new(args: &MatchingArgs, options: &Options) -> Result<Self> {
        let parse = |flag: &str, pam: &Option<String>| {
            let parsed = pam.as_ref().map(|pam| {
                Motif::parse(pam.as_bytes(), &options.syntax(Syntax::Motif))
                    .map_err(|error| anyhow!("{flag} '{pam}': {}", error.reason()))
            });
            parsed.transpose()
        };
        let (pam5, pam) = (parse("--pam5", &args.pam5)?, parse("--pam", &args.pam)?);
        Ok(Self { end: args.exact_end, pam5, pam })
    }

    /// Whether there are any. All patterns are then given to the library as motifs.
    pub fn are_any(&self) -> bool {
        self.end > 0 || self.pam5.is_some() || self.pam.is_some()
    }

    /// The pattern with the exact parts, as a motif if there are any.
    pub fn add_to<'a>(
        &self,
        pattern: Cow<'a, [u8]>,
        options: &Options,
    ) -> Result<Cow<'a, [u8]>, trawl::Error> {
        // The library refuses an empty pattern, which must not turn into a PAM alone.
        if !self.are_any() || pattern.is_empty() {
            return Ok(pattern);
        }
        let mut motif = Motif::parse(&pattern, options)?;
        motif.make_end_exact(self.end)?;
        self.pam5.iter().try_for_each(|pam| motif.prepend_exact(pam))?;
        self.pam.iter().try_for_each(|pam| motif.append_exact(pam))?;
        Ok(motif.to_bytes()?.into())
    }
}

/// The number of errors that a limit allows to one pattern. The library's own error rate applies to
/// all patterns alike, so a table that gives each row its own limit needs this.
pub fn error_count(
    max_errors: MaxErrors,
    pattern: &[u8],
    options: &Options,
) -> Result<u32, trawl::Error> {
    Ok(match max_errors {
        MaxErrors::Count(count) => count,
        MaxErrors::Rate(rate) => {
            let positions = Motif::parse(pattern, options)?.counted_positions();
            options.error_rate(rate).errors_by_rate(positions)
        }
    })
}

/// In a search for sequences, the letters of an oligo without its marks. Otherwise the pattern as
/// it is written.
pub fn bare<'a>(written: &'a [u8], subject: Subject, options: &Options) -> Cow<'a, [u8]> {
    let has_iupac = options.iupac != Iupac::Off;
    let is_oligo = matches!(subject, Subject::Sequences(_)) || has_iupac || options.both_strands;
    let is_joker = |byte: u8| options.joker == Some(byte.into());
    let mut bare = if is_oligo && !is_joker(b' ') { oligo::bare(written) } else { written.into() };
    // Inosine pairs with any base.
    let is_inosine = |byte: &u8| matches!(byte, b'I' | b'i') && !is_joker(*byte);
    if has_iupac && bare.iter().any(is_inosine) {
        bare.to_mut().iter_mut().filter(|byte| is_inosine(byte)).for_each(|byte| *byte = b'N');
    }
    bare
}
