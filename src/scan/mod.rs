//! From a text to the caller's buffer.
//!
//! A `scanner` hands its chunk (through `stream`) or its records to a `search`, as a `text`. The
//! search has a `finder`, or one for each of its `threads`, take the text a block at a time
//! through the engines and `locate`; it lets `select` apply the mode, and keeps the matches until
//! they are taken.

mod finder;
mod geometry;
mod locate;
mod scanner;
mod search;
mod select;
mod stream;
mod text;
mod threads;
mod view;

pub use geometry::Geometry;
pub use scanner::{Progress, Scanner};
pub use search::Search;
