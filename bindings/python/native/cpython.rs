//! Borrows and makes Python's texts through direct calls of CPython's C API.
//!
//! PyO3 can borrow the bytes of a `str` only from Python 3.10 on, and those of a buffer from 3.11
//! on. Older functions of the stable ABI do the same here, so that one wheel also serves 3.9 and
//! still searches large texts in place. The constructors here raise `MemoryError` where PyO3's
//! would panic.

use std::ffi::{CStr, c_int, c_void};
use std::ops::Deref;
use std::{ptr, slice};

use pyo3::ffi::{self, Py_ssize_t, PyObject};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyMemoryView, PyString};

// Both have been in the stable ABI since Python 3.2, but recent headers and PyO3 omit them.
#[cfg_attr(windows, link(name = "python3", kind = "raw-dylib"))]
unsafe extern "C" {
    fn PyObject_AsReadBuffer(
        object: *mut PyObject,
        start: *mut *const c_void,
        len: *mut Py_ssize_t,
    ) -> c_int;
    #[cfg(windows)]
    fn _PyArg_Parse_SizeT(object: *mut PyObject, format: *const std::ffi::c_char, ...) -> c_int;
}

// This is in the stable ABI from Python 3.10 on. Python 3.9 has the same function, but exports it
// to extension modules of the stable ABI only outside Windows.
#[cfg(not(windows))]
unsafe extern "C" {
    fn PyUnicode_AsUTF8AndSize(text: *mut PyObject, len: *mut Py_ssize_t) -> *const u8;
}

/// The slower equivalent for Windows.
#[cfg(windows)]
#[allow(non_snake_case)]
unsafe fn PyUnicode_AsUTF8AndSize(text: *mut PyObject, len: *mut Py_ssize_t) -> *const u8 {
    let mut start = ptr::null();
    // SAFETY: the format `s#` writes one pointer and one length.
    let is_ok = unsafe { _PyArg_Parse_SizeT(text, c"s#".as_ptr(), &mut start, len) != 0 };
    if is_ok { start } else { ptr::null() }
}

/// Bytes that belong to a Python object, which can be neither freed nor resized while this exists.
#[derive(Debug)]
pub struct Pinned<'py> {
    start: *const u8,
    len: usize,
    _owner: Bound<'py, PyAny>,
}

impl<'py> Pinned<'py> {
    /// The contents of a `bytes` object.
    #[inline]
    pub fn of_bytes(bytes: &Bound<'py, PyBytes>) -> Self {
        let contents = bytes.as_bytes();
        Self { start: contents.as_ptr(), len: contents.len(), _owner: bytes.clone().into_any() }
    }

    /// The UTF-8 of a `str`. For ASCII this is the string's own memory; for any other string it is
    /// a copy that CPython keeps as long as the string lives. A lone surrogate is an error.
    #[inline]
    pub fn of_str(text: &Bound<'py, PyString>) -> PyResult<Self> {
        let mut len = 0;
        // SAFETY: the object is a `str`, and the output is valid.
        let start = unsafe { PyUnicode_AsUTF8AndSize(text.as_ptr(), &mut len) };
        if start.is_null() {
            return Err(PyErr::fetch(text.py()));
        }
        Ok(Self { start, len: len as usize, _owner: text.clone().into_any() })
    }

    /// A temporary copy of a `str` in UTF-8. `errors` names the handler of lone surrogates.
    pub fn of_encoded(text: &Bound<'py, PyString>, errors: &CStr) -> PyResult<Self> {
        // SAFETY: the arguments are valid, and the result is a new `bytes` object or null.
        let bytes = unsafe {
            let encoded =
                ffi::PyUnicode_AsEncodedString(text.as_ptr(), c"utf-8".as_ptr(), errors.as_ptr());
            Bound::from_owned_ptr_or_err(text.py(), encoded)?.cast_into_unchecked()
        };
        Ok(Self::of_bytes(&bytes))
    }

    /// The contents of a C-contiguous buffer. `view` must be new, so that no Python code can
    /// release it.
    pub fn of_view(view: Bound<'py, PyMemoryView>) -> PyResult<Self> {
        let (mut start, mut len) = (ptr::null(), 0);
        // SAFETY: both outputs are valid. The call does not lock the buffer, but the view does.
        if unsafe { PyObject_AsReadBuffer(view.as_ptr(), &mut start, &mut len) } != 0 {
            return Err(PyErr::fetch(view.py()));
        }
        let start = if len == 0 { ptr::dangling() } else { start.cast() };
        Ok(Self { start, len: len as usize, _owner: view.into_any() })
    }
}

impl Deref for Pinned<'_> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        // SAFETY: the owner keeps the memory in place. The documentation forbids writing to a
        // mutable buffer while it is searched.
        unsafe { slice::from_raw_parts(self.start, self.len) }
    }
}

/// Makes a `bytes` object.
pub fn new_bytes<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyAny>> {
    let (start, len) = (bytes.as_ptr().cast(), bytes.len() as Py_ssize_t);
    // SAFETY: the slice is valid, and the result is a new reference or null.
    unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyBytes_FromStringAndSize(start, len)) }
}

/// Makes a `str` from UTF-8. `errors` names the handler of invalid bytes.
pub fn new_str<'py>(py: Python<'py>, utf8: &[u8], errors: &CStr) -> PyResult<Bound<'py, PyAny>> {
    let (start, len) = (utf8.as_ptr().cast(), utf8.len() as Py_ssize_t);
    // SAFETY: the slice is valid, and the result is a new reference or null.
    unsafe {
        Bound::from_owned_ptr_or_err(py, ffi::PyUnicode_DecodeUTF8(start, len, errors.as_ptr()))
    }
}
