//! Shows the work: the textbook automaton's figures and description, the plan, and the trace.
//! All of it is made on request.

mod bounded_text;
mod describe;
mod pattern_trie;
mod trace;

pub use describe::{Description, describe};
pub use pattern_trie::{Figures, figures};
pub use trace::trace;
