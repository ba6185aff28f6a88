//! The base class of `trawl.Automaton`, with the methods that programs call once for each string.
//!
//! A Python wrapper around them would add about a quarter to the cost of searching a line.

use pyo3::exceptions::PyAttributeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyString, PyTuple};

use crate::compiled::Compiled;
use crate::errors::Result;
use crate::matches::Matches;
use crate::replacements::Replacements;
use crate::search::{self, Threads};
use crate::text::{Origin, TextType};

/// The native methods of `Automaton`.
#[pyclass(subclass, module = "trawl._native")]
#[derive(Debug)]
pub struct AutomatonBase {
    /// `None` until the subclass has been initialised.
    compiled: Option<Py<Compiled>>,
}

impl AutomatonBase {
    #[inline]
    fn compiled(&self) -> PyResult<&Py<Compiled>> {
        let missing = || PyAttributeError::new_err("Automaton.__init__ has not been called");
        self.compiled.as_ref().ok_or_else(missing)
    }
}

#[pymethods]
impl AutomatonBase {
    /// The arguments are for the `__init__` of the subclass.
    #[new]
    #[pyo3(signature = (*_arguments, **_keywords))]
    fn new(_arguments: &Bound<'_, PyTuple>, _keywords: Option<&Bound<'_, PyDict>>) -> Self {
        Self { compiled: None }
    }

    #[getter(_compiled)]
    fn get_compiled(&self) -> PyResult<&Py<Compiled>> {
        self.compiled()
    }

    #[setter(_compiled)]
    fn set_compiled(&mut self, compiled: Py<Compiled>) {
        self.compiled = Some(compiled);
    }

    /// The matches in a text.
    ///
    /// With `circular`, the text's last symbol is followed by its first, and a match over that
    /// origin ends past the text's length. `threads` share a long text; 0 is one for each core.
    #[pyo3(
        signature = (text, *, circular = None, threads = None),
        text_signature = "($self, text, *, circular=False, threads=1)"
    )]
    #[inline]
    pub fn find<'py>(
        &self,
        text: &Bound<'py, PyAny>,
        circular: Option<&Bound<'py, PyAny>>,
        threads: Option<&Bound<'py, PyAny>>,
    ) -> Result<Bound<'py, Matches>> {
        let (py, compiled, threads) = (text.py(), self.compiled()?.get(), Threads::read(threads)?);
        let is_circular = circular.map_or(Ok(false), |circular| circular.is_truthy())?;
        let encoded = compiled.encoding.encode(text)?;
        let text = encoded.whole();
        let matches = compiled.search(py, text.bytes.len(), |automaton| {
            let mut matches;
            if is_circular {
                matches = search::find_circular(automaton, text.bytes, threads)?;
                text.convert_circular_offsets(&mut matches)?;
            } else {
                matches = search::find(automaton, text.bytes, threads)?;
                text.convert_offsets(&mut matches)?;
            }
            Ok(matches)
        })?;
        Ok(Matches::wrap(py, matches)?)
    }

    /// The number of matches in a text, without keeping them.
    fn count(&self, text: &Bound<'_, PyAny>) -> Result<u64> {
        let compiled = self.compiled()?.get();
        let encoded = compiled.encoding.encode(text)?;
        let bytes = encoded.bytes();
        compiled.search(
            text.py(),
            bytes.len(),
            |automaton| Ok(automaton.find_into(bytes, &mut [])?),
        )
    }

    /// A text, or each record of a column, with its matches replaced.
    ///
    /// `replacements` is one string, a list with one for each pattern, a mapping from patterns or
    /// labels, or a function of the match. That match also has its `text` and its `label`. In the
    /// mode "all", overlapping matches are merged, and replaced as the first of them.
    #[pyo3(
        signature = (text, replacements, *, threads = None),
        text_signature = "($self, text, replacements, *, threads=1)"
    )]
    fn replace<'py>(
        slf: &Bound<'py, Self>,
        text: &Bound<'py, PyAny>,
        replacements: &Bound<'py, PyAny>,
        threads: Option<&Bound<'py, PyAny>>,
    ) -> Result<Bound<'py, PyAny>> {
        let py = slf.py();
        let is_plain_text =
            text.is_exact_instance_of::<PyString>() || text.is_exact_instance_of::<PyBytes>();
        if !is_plain_text && slf.call_method1(intern!(py, "_is_column"), (text,))?.is_truthy()? {
            let arguments = (text, replacements, threads);
            return Ok(slf.call_method1(intern!(py, "_replace_in_column"), arguments)?);
        }
        let (base, threads) = (slf.try_borrow().map_err(PyErr::from)?, Threads::read(threads)?);
        let compiled = base.compiled()?.get();
        let labels = || slf.getattr(intern!(py, "_labels"));
        let mut replacements = Replacements::read(replacements, compiled, labels, Origin::Python)?;
        let encoded = compiled.encoding.encode(text)?;
        let bytes = encoded.bytes();
        let spans = compiled.search(py, bytes.len(), |automaton| {
            search::merge_overlaps(search::find(automaton, bytes, threads)?)
        })?;
        if spans.is_empty() && is_plain_text {
            return Ok(text.clone());
        }
        let mut replaced = Vec::new();
        replacements.prepare_for(spans.len())?;
        replacements.write_replaced(encoded.whole(), &spans, &mut replaced)?;
        Ok(TextType::of(text).make(py, &replaced, Origin::Python)?)
    }
}
