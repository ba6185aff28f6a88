//! Every inference from a file's content, each with its reason.
//!
//! | part | tells |
//! | --- | --- |
//! | `signature` | the compression, the encoding, and formats that cannot be searched |
//! | `layout` | sequence records or plain text |
//! | `pattern_file` | a list, FASTA or a table, and the table's separator |
//! | `header`, `columns` | a table's header, and which column is which |
//! | `letters` | bases, other sequence, or words: the evidence that the others go by |
//!
//! Where two readings are about as likely, a `Fault` names the flag that settles it.

pub mod columns;
mod header;
pub mod layout;
pub mod letters;
pub mod pattern_file;
pub mod signature;

/// What was decided, and why.
#[derive(Debug)]
pub struct Guess<T> {
    pub value: T,
    /// It completes "..., since".
    pub reason: String,
    pub doubt: Doubt,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Doubt {
    None,
    /// It is worth a word if nothing is found.
    Faint,
    /// It is worth a word then too, or if the search bears it out.
    Slight,
    /// It is always worth a word.
    Strong,
}

impl<T> Guess<T> {
    pub fn sure(value: T, reason: impl Into<String>) -> Self {
        Self { value, reason: reason.into(), doubt: Doubt::None }
    }

    fn with(self, doubt: Doubt) -> Self {
        Self { doubt, ..self }
    }

    fn map<U>(self, change: impl FnOnce(T) -> U) -> Guess<U> {
        Guess { value: change(self.value), reason: self.reason, doubt: self.doubt }
    }
}
