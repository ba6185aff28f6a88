//! Makes named tuples of integers quickly, through direct calls of CPython's C API.
//!
//! A named tuple's `__new__` is Python code, and costs more than the search of a line. So instances
//! are allocated and filled here. Most programs drop a match as soon as they have read it, so
//! recent instances are also kept, and refilled once nothing else refers to them. CPython's `zip`
//! and `enumerate` do the same with their tuples.

use std::sync::{Mutex, MutexGuard};

use pyo3::ffi::{self, Py_ssize_t};
use pyo3::prelude::*;
use pyo3::types::{PyTuple, PyType};

/// The number of recent instances that are kept. It exceeds the matches in most lines.
const RECENT: usize = 16;

/// A subclass of `tuple` whose instances hold `N` integers.
#[derive(Debug)]
pub struct TupleClass<const N: usize> {
    class: Py<PyType>,
    /// `tuple.__new__`, from Python 3.14 on. Tuples then cache their hash, which only that function
    /// initialises, and threads may run without the interpreter lock. So no shortcut is taken.
    tuple_new: Option<Py<PyAny>>,
    /// Whether instances have no `__dict__`, so that they hold nothing but their integers.
    has_only_items: bool,
    recent: Mutex<Recent<N>>,
}

/// A ring of the instances that were returned last, each with its numbers.
#[derive(Debug, Default)]
struct Recent<const N: usize> {
    instances: [Option<(Py<PyAny>, [u64; N])>; RECENT],
    oldest: usize,
}

impl<const N: usize> TupleClass<N> {
    /// Imports the class `name` from `module`.
    pub fn import(py: Python<'_>, module: &str, name: &str) -> PyResult<Self> {
        let class = py.import(module)?.getattr(name)?.cast_into::<PyType>()?;
        assert!(class.is_subclass_of::<PyTuple>()?, "{name} must be a tuple");
        let tuple_new = py.get_type::<PyTuple>().getattr("__new__")?.unbind();
        Ok(Self {
            has_only_items: class.getattr("__dictoffset__")?.eq(0)?,
            class: class.unbind(),
            tuple_new: (py.version_info() >= (3, 14)).then_some(tuple_new),
            recent: Mutex::default(),
        })
    }

    /// Returns an instance that holds `numbers`.
    #[inline]
    pub fn instance<'py>(&self, py: Python<'py>, numbers: [u64; N]) -> PyResult<Bound<'py, PyAny>> {
        self.refill_or_allocate(py, self.lock_recent().as_deref_mut(), numbers)
    }

    /// Returns a plain tuple with an instance for each of `rows`.
    #[inline]
    pub fn instances<'py>(
        &self,
        py: Python<'py>,
        rows: impl ExactSizeIterator<Item = [u64; N]>,
    ) -> PyResult<Bound<'py, PyAny>> {
        // SAFETY: the result is a new tuple or null.
        let all = unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyTuple_New(rows.len() as _))? };
        let mut recent = self.lock_recent();
        for (index, numbers) in (0..).zip(rows) {
            let instance = self.refill_or_allocate(py, recent.as_deref_mut(), numbers)?;
            // SAFETY: nothing else refers to the tuple, and it takes over the reference.
            unsafe { ffi::PyTuple_SetItem(all.as_ptr(), index, instance.into_ptr()) };
        }
        Ok(all)
    }

    /// The ring, unless instances may not be reused or it is in use. An allocation can run a
    /// finaliser that comes back here, so this never waits for the lock.
    #[inline(always)]
    fn lock_recent(&self) -> Option<MutexGuard<'_, Recent<N>>> {
        let may_reuse = self.has_only_items && self.tuple_new.is_none();
        may_reuse.then(|| self.recent.try_lock().ok()).flatten()
    }

    #[inline(always)]
    fn refill_or_allocate<'py>(
        &self,
        py: Python<'py>,
        recent: Option<&mut Recent<N>>,
        numbers: [u64; N],
    ) -> PyResult<Bound<'py, PyAny>> {
        let Some(recent) = recent else { return self.allocate(py, numbers) };
        let oldest = recent.oldest;
        recent.oldest = (oldest + 1) % RECENT;
        if let Some((instance, held)) = &mut recent.instances[oldest]
            // SAFETY: the object is alive, and the interpreter lock protects its count.
            && unsafe { ffi::Py_REFCNT(instance.as_ptr()) } == 1
        {
            for index in 0..N {
                if held[index] != numbers[index] {
                    // SAFETY: it is a tuple of `N` items, and only the ring refers to it.
                    unsafe { set_item(instance.bind(py), index, numbers[index])? };
                    held[index] = numbers[index];
                }
            }
            return Ok(instance.bind(py).clone());
        }
        let instance = self.allocate(py, numbers)?;
        recent.instances[oldest] = Some((instance.clone().unbind(), numbers));
        Ok(instance)
    }

    #[inline(never)]
    fn allocate<'py>(&self, py: Python<'py>, numbers: [u64; N]) -> PyResult<Bound<'py, PyAny>> {
        // SAFETY: both calls return null, or a new tuple of `N` items that nothing else refers to.
        let mut tuple = unsafe {
            let empty = match self.tuple_new {
                None => ffi::PyType_GenericAlloc(self.class.as_ptr().cast(), N as Py_ssize_t),
                Some(_) => ffi::PyTuple_New(N as Py_ssize_t),
            };
            let tuple = Bound::from_owned_ptr_or_err(py, empty)?;
            (0..N).try_for_each(|index| set_item(&tuple, index, numbers[index]))?;
            tuple
        };
        if let Some(tuple_new) = &self.tuple_new {
            tuple = tuple_new.bind(py).call1((&self.class, tuple))?;
        }
        if self.has_only_items {
            // The garbage collector would otherwise visit each match of a long list many times.
            // SAFETY: the object refers only to integers and its class, so it is in no cycle.
            unsafe { ffi::PyObject_GC_UnTrack(tuple.as_ptr().cast()) };
        }
        Ok(tuple)
    }
}

/// Stores an integer in a tuple, and releases the item that was there.
///
/// # Safety
/// `tuple` must be a tuple with this index, to which no Python code has a reference.
#[inline(always)]
unsafe fn set_item(tuple: &Bound<'_, PyAny>, index: usize, number: u64) -> PyResult<()> {
    // SAFETY: the caller vouches for the tuple, and `PyTuple_SetItem` takes over the new reference.
    let is_ok = unsafe {
        let item = ffi::PyLong_FromUnsignedLongLong(number);
        !item.is_null() && ffi::PyTuple_SetItem(tuple.as_ptr(), index as Py_ssize_t, item) == 0
    };
    if is_ok { Ok(()) } else { Err(PyErr::fetch(tuple.py())) }
}
