//! Shows the work: the textbook automaton's figures and description, the plan, and the trace.
//! All of it is made on request.

mod describe;
mod page;
mod trace;
mod written;

pub use describe::Description;
pub use written::Figures;
