//! Drives `build/trawl` as a user would.

mod docs;
mod inputs;
mod matching;
#[path = "../native/mod.rs"]
mod native;
mod notes;
mod output;
mod packing;
mod patterns;
mod sandbox;
mod terminal;
