//! How far a needle is from a piece of text, under each metric. Nothing here knows of blocks,
//! records or words.
//!
//! | | at one place | along a text |
//! | --- | --- | --- |
//! | Hamming distance | `mismatches` | `shift_add` |
//! | edit distance | `wavefront` | `myers` |

mod masks;
mod mismatches;
pub mod myers;
pub mod shift_add;
mod wavefront;

pub use masks::Masks;
pub use mismatches::mismatches;
pub use wavefront::Wavefront;
