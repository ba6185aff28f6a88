//! `trawl._native`, the extension module under the Python package.
//!
//! It converts Python's objects into the arguments of the library's Rust API, and the results back.
//! It holds no matching logic. The Python files add labels, warnings and the dataframe libraries,
//! and `_native.pyi` gives the types of everything that is exported here.
//!
//! | file | job |
//! | --- | --- |
//! | `base` | the methods of `Automaton` that are called once for each string, and must be cheap |
//! | `compiled`, `options` | building an automaton, and asking it questions |
//! | `text` | turning `str` and buffers into bytes, with one symbol for each character |
//! | `search` | running the library without the interpreter lock, and answering Ctrl-C |
//! | `matches` | the sequence that a search returns |
//! | `records`, `columns` | reading a column, and the searches of one |
//! | `replacements`, `label_index` | choosing the replacement of a match, and writing it |
//! | `streams`, `replacer` | searching and replacing in a text that arrives in chunks |
//! | `errors` | turning errors, refused allocations and panics into exceptions |
//! | `cpython`, `named_tuples`, `fast_call` | the direct calls of CPython: all the unsafe code |

mod base;
mod columns;
mod compiled;
#[allow(unsafe_code)]
mod cpython;
mod errors;
#[allow(unsafe_code)]
mod fast_call;
mod label_index;
mod matches;
#[allow(unsafe_code)]
mod named_tuples;
mod options;
mod records;
mod replacements;
mod replacer;
mod search;
mod streams;
mod text;

use pyo3::prelude::*;

/// The native core of libtrawl's Python package. Use it only through `trawl`.
#[pymodule(gil_used = false)]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        base::AutomatonBase,
        columns::ColumnSearch,
        compiled::{Compiled, escape},
        errors::simulate_fault,
        label_index::LabelIndex,
        matches::Matches,
        replacer::Replacer,
        streams::MatchStream,
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        super::errors::silence_panics();
        super::fast_call::install(module.py())?;
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
