//! From patterns and options to needles: strings of classes, with the options compiled away.

mod alphabet;
mod needles;
mod piece;
mod strings;
mod symbols;
mod translation;
pub mod utf8;
mod validate;

pub use alphabet::{Alphabet, ByteSet};
pub use needles::{MAX_NEEDLES, NeedleId, Needles};
pub use piece::Piece;
pub use strings::{Column, Patterns};
pub use symbols::{Position, Symbol, bases, complement};
pub use translation::Translation;
