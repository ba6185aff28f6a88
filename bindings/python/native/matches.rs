//! `trawl.Matches`: the result of a search, which makes a Python object only when one is read.

use std::mem::offset_of;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyIndexError, PyOverflowError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyByteArray, PyDict, PyList, PySlice, PyTuple};
use trawl::Match;

use crate::errors::{Failure, Result, try_collect};
use crate::named_tuples::TupleClass;
use crate::search::check_signals;
use crate::text::buffer_of;

/// The Python module with `Match`, and with the conversions to NumPy and Arrow.
const PYTHON_MODULE: &str = "trawl._matches";
/// Up to this many matches are made all at once, since a tuple's iterator is the cheapest one.
const FEW_MATCHES: usize = 8;
const MATCHES_IN_REPR: usize = 10;
/// The number of bytes of one match in a pickle.
const PICKLED_LEN: usize = 32;

/// A match with its fields in the order of Python's `Match`, since NumPy saves and exports only a
/// structure whose fields lie in memory in their order.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row {
    start: u64,
    end: u64,
    pattern: u32,
    distance: u16,
    strand: u8,
    padding: u8,
    record: u64,
}

/// The offset and the size of each field of `Match` in a `Row`.
const FIELDS: [(usize, usize); 6] = [
    (offset_of!(Row, start), 8),
    (offset_of!(Row, end), 8),
    (offset_of!(Row, pattern), 4),
    (offset_of!(Row, distance), 2),
    (offset_of!(Row, strand), 1),
    (offset_of!(Row, record), 8),
];

impl From<Match> for Row {
    #[inline]
    fn from(Match { start, end, record, pattern, distance, strand, .. }: Match) -> Self {
        Self { start, end, pattern, distance, strand, padding: 0, record }
    }
}

impl Row {
    /// The fields of Python's `Match`.
    #[inline]
    pub fn numbers(&self) -> [u64; 6] {
        let Self { start, end, pattern, distance, strand, record, .. } = *self;
        [start, end, pattern.into(), distance.into(), strand.into(), record]
    }

    /// The form in a pickle: start, end, record, and then the small fields, all little-endian.
    fn pickle(&self, out: &mut [u8]) {
        let small =
            u64::from(self.pattern) | u64::from(self.distance) << 32 | u64::from(self.strand) << 48;
        out.copy_from_slice(
            [self.start, self.end, self.record, small].map(u64::to_le_bytes).as_flattened(),
        );
    }

    fn unpickle(bytes: &[u8; PICKLED_LEN]) -> Self {
        let [start, end, record, small] =
            std::array::from_fn(|word| u64::from_le_bytes(bytes.as_chunks().0[word]));
        let (pattern, distance, strand) = (small as u32, (small >> 32) as u16, (small >> 48) as u8);
        Self { start, end, pattern, distance, strand, padding: 0, record }
    }
}

impl<'py> IntoPyObject<'py> for Row {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    /// Makes Python's `Match`.
    #[inline]
    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match_class(py)?.instance(py, self.numbers())
    }
}

/// Python's class `Match`.
#[inline]
fn match_class(py: Python<'_>) -> PyResult<&'static TupleClass<6>> {
    static CLASS: PyOnceLock<TupleClass<6>> = PyOnceLock::new();
    CLASS.get_or_try_init(py, || TupleClass::import(py, PYTHON_MODULE, "Match"))
}

/// Packs numbers as 64-bit integers, from which the dataframe libraries make a column.
pub fn int64_column(
    py: Python<'_>,
    numbers: impl ExactSizeIterator<Item = u64>,
) -> PyResult<Bound<'_, PyByteArray>> {
    PyByteArray::new_with(py, 8 * numbers.len(), |bytes| {
        let cells = bytes.as_chunks_mut().0.iter_mut();
        cells.zip(numbers).for_each(|(cell, number)| *cell = number.to_ne_bytes());
        Ok(())
    })
}

/// An immutable sequence of matches, sorted by record, start, pattern, strand and end.
///
/// Searches make these. Each match takes 32 bytes, and becomes an object only when it is read.
#[pyclass(frozen, sequence, subclass, module = "trawl")]
#[derive(Debug)]
pub struct Matches {
    rows: Vec<Row>,
}

impl Matches {
    /// Wraps the matches of a search. Most short texts have none, and share one empty object.
    #[inline]
    pub fn wrap(py: Python<'_>, matches: Vec<Match>) -> PyResult<Bound<'_, Self>> {
        static EMPTY: PyOnceLock<Py<Matches>> = PyOnceLock::new();
        if matches.is_empty() {
            let empty = EMPTY.get_or_try_init(py, || Py::new(py, Self { rows: Vec::new() }))?;
            return Ok(empty.bind(py).clone());
        }
        // The two types have the same size, so this reuses the allocation.
        Bound::new(py, Self { rows: matches.into_iter().map(Row::from).collect() })
    }

    /// Calls a method that `collections.abc.Sequence` implements for any sequence.
    fn as_sequence<'py>(
        slf: &Bound<'py, Self>,
        method: &str,
        arguments: &Bound<'py, PyTuple>,
        keywords: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let function = slf.py().import("collections.abc")?.getattr("Sequence")?.getattr(method)?;
        function.call_method1("__get__", (slf,))?.call(arguments, keywords)
    }
}

#[pymethods]
impl Matches {
    /// Restores what `__reduce__` wrote.
    #[new]
    fn new(_rows: &Bound<'_, PyAny>) -> Result<Self> {
        let bytes = buffer_of(_rows)?;
        let (rows, []) = bytes.as_chunks() else {
            return Err(Failure::new("argument", "pickled matches must be 32 bytes each"));
        };
        Ok(Self { rows: try_collect(rows.iter().map(Row::unpickle))? })
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let rows = PyByteArray::new_with(py, PICKLED_LEN * self.rows.len(), |bytes| {
            bytes.chunks_mut(PICKLED_LEN).zip(&self.rows).for_each(|(out, row)| row.pickle(out));
            Ok(())
        })?;
        (py.get_type::<Self>(), (rows,)).into_bound_py_any(py)
    }

    fn __len__(&self) -> usize {
        self.rows.len()
    }

    fn __sizeof__(&self) -> usize {
        size_of::<Self>() + size_of::<Row>() * self.rows.capacity()
    }

    fn __iter__<'py>(slf: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        static EXHAUSTED: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let py = slf.py();
        let rows = &slf.get().rows;
        if rows.is_empty() {
            let make = || PyTuple::empty(py).try_iter().map(|each| each.into_any().unbind());
            return Ok(EXHAUSTED.get_or_try_init(py, make)?.bind(py).clone());
        }
        if rows.len() <= FEW_MATCHES {
            let few = match_class(py)?.instances(py, rows.iter().map(Row::numbers))?;
            return Ok(few.try_iter()?.into_any());
        }
        let iterator = MatchIterator { matches: slf.clone().unbind(), next: AtomicUsize::new(0) };
        iterator.into_bound_py_any(py)
    }

    fn __getitem__<'py>(&self, index: &Bound<'py, PyAny>) -> Result<Bound<'py, PyAny>> {
        let (py, len) = (index.py(), self.rows.len() as isize);
        if let Ok(slice) = index.cast::<PySlice>() {
            let slice = slice.indices(len)?;
            let row =
                |taken: usize| self.rows[(slice.start + taken as isize * slice.step) as usize];
            let rows = try_collect((0..slice.slicelength).map(row))?;
            return Ok(Self { rows }.into_bound_py_any(py)?);
        }
        let position = match index.extract::<isize>() {
            Err(error) if error.is_instance_of::<PyOverflowError>(py) => len,
            position => position?,
        };
        match self.rows.get(if position < 0 { position + len } else { position } as usize) {
            Some(row) => Ok(row.into_pyobject(py)?),
            None => Err(PyIndexError::new_err(format!("there is no match {index} among {len}")))?,
        }
    }

    fn __eq__<'py>(
        slf: &Bound<'py, Self>,
        other: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = slf.py();
        if let Ok(other) = other.cast::<Self>() {
            (slf.get().rows == other.get().rows).into_bound_py_any(py)
        } else if other.is_instance_of::<PyList>() {
            py.get_type::<PyList>().call1((slf,))?.eq(other)?.into_bound_py_any(py)
        } else {
            Ok(py.NotImplemented().into_bound(py))
        }
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let (shown, rest) = self.rows.split_at(self.rows.len().min(MATCHES_IN_REPR));
        let rest =
            if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
        Ok(format!("<Matches {}{rest}>", PyList::new(py, shown.iter().copied())?.repr()?))
    }

    /// The position of the first match that equals `value`. Raises `ValueError` if there is none.
    #[pyo3(signature = (*arguments, **keywords))]
    #[pyo3(text_signature = "($self, value, start=0, stop=None)")]
    fn index<'py>(
        slf: &Bound<'py, Self>,
        arguments: &Bound<'py, PyTuple>,
        keywords: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        Self::as_sequence(slf, "index", arguments, keywords)
    }

    /// The number of matches that equal `value`.
    fn count<'py>(
        slf: &Bound<'py, Self>,
        value: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        Self::as_sequence(slf, "count", &PyTuple::new(slf.py(), [value])?, None)
    }

    fn __contains__(slf: &Bound<'_, Self>, value: &Bound<'_, PyAny>) -> PyResult<bool> {
        Self::as_sequence(slf, "__contains__", &PyTuple::new(slf.py(), [value])?, None)?.is_truthy()
    }

    fn __reversed__<'py>(slf: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        Self::as_sequence(slf, "__reversed__", &PyTuple::empty(slf.py()), None)
    }

    /// A read-only structured array with the fields of `Match`. It shares this object's memory.
    fn to_numpy<'py>(slf: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        let address = slf.get().rows.as_ptr().expose_provenance();
        let arguments = (slf, address, size_of::<Row>(), FIELDS);
        slf.py().import(PYTHON_MODULE)?.call_method1("to_numpy", arguments)
    }

    /// A table with a column of unsigned integers for each field of `Match`.
    fn to_arrow<'py>(slf: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        slf.py().import(PYTHON_MODULE)?.call_method1("to_arrow", (slf, FIELDS))
    }

    /// The field of `Match` with the given index, for all matches, as 64-bit integers.
    fn _column<'py>(&self, py: Python<'py>, field: usize) -> PyResult<Bound<'py, PyByteArray>> {
        int64_column(py, self.rows.iter().map(|row| row.numbers()[field]))
    }
}

/// Makes the objects of a `Matches` one at a time.
#[pyclass(frozen, module = "trawl._native")]
#[derive(Debug)]
struct MatchIterator {
    matches: Py<Matches>,
    next: AtomicUsize,
}

#[pymethods]
impl MatchIterator {
    fn __iter__(slf: Bound<'_, Self>) -> Bound<'_, Self> {
        slf
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        // `list(matches)` runs no bytecode, so nothing else would notice Ctrl-C.
        check_signals(py, self.next.load(Relaxed))?;
        let row = self.matches.get().rows.get(self.next.fetch_add(1, Relaxed));
        row.map(|row| row.into_pyobject(py)).transpose()
    }
}
