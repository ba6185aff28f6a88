//! Shows the work: the textbook automaton's figures and description, the plan, and the steps of
//! the textbook engines as a trace, as JSON or as a page. All of it is made on request.
//!
//! The `narrator` watches the engines and gives each step its facts and its sentence. A
//! `transcript` keeps the sentences for the trace, or both for the page, whose files are in `page/`.

mod bounded_text;
mod describe;
mod json;
mod narrator;
mod pattern_trie;
mod row_terms;
mod spelling;
mod steps;
mod trace;
mod transcript;
mod wording;

pub use describe::{Description, describe};
pub use pattern_trie::{Figures, figures};
pub use steps::{StepFormat, steps};
pub use trace::trace;
