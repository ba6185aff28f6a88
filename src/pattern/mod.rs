//! From patterns and options to needles: strings of classes, with the options compiled away.

mod alphabet;
mod needles;
mod rules;
mod strings;
mod translation;
pub mod utf8;
mod validate;

pub use alphabet::{Alphabet, ByteSet};
pub use needles::{NeedleId, Needles};
pub use rules::{Position, Symbol, bases, complement};
pub use strings::{Column, Patterns};
pub use translation::Translation;
