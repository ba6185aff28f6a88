//! Lets `Automaton.find(text)` be called without a tuple of arguments.
//!
//! The stable ABI of Python 3.9 lacks the fast calling convention, so PyO3 declares methods that
//! take a tuple and a dictionary. Making and unpacking those costs an eighth of the search of a
//! line. But the convention itself has not changed since Python 3.7. So PyO3's method is replaced
//! by one that uses the fast convention. The new method handles a call with only a text, and passes
//! any other on to PyO3's.

use std::ffi::{CString, c_int};
use std::{mem, ptr, slice};

use pyo3::ffi::{self, Py_ssize_t, PyObject};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyTuple};

use crate::base::AutomatonBase;
use crate::errors::{Result, catch_panic};

const METH_FASTCALL: c_int = 0x80;

/// The method that PyO3 made.
static GENERAL_FIND: PyOnceLock<Py<PyAny>> = PyOnceLock::new();

/// Replaces the method, and keeps its signature and documentation.
pub fn install(py: Python<'_>) -> PyResult<()> {
    let class = py.get_type::<AutomatonBase>();
    let general = GENERAL_FIND.get_or_try_init(py, || class.getattr("find").map(Bound::unbind))?;
    let (signature, doc) =
        (general.getattr(py, "__text_signature__")?, general.getattr(py, "__doc__")?);
    // SAFETY: CPython casts the pointer back to its real type, which it knows from the flags.
    let function = unsafe { mem::transmute::<*const (), ffi::PyCFunction>(find as *const ()) };
    // The class refers to the definition for as long as the process lives.
    let definition = Box::leak(Box::new(ffi::PyMethodDef {
        ml_name: c"find".as_ptr(),
        ml_meth: ffi::PyMethodDefPointer { PyCFunction: function },
        ml_flags: METH_FASTCALL | ffi::METH_KEYWORDS,
        ml_doc: CString::new(format!("find{signature}\n--\n\n{doc}"))?.into_raw(),
    }));
    // SAFETY: the flags describe the function, and the result is a new reference or null.
    let method = unsafe {
        Bound::from_owned_ptr_or_err(py, ffi::PyDescr_NewMethod(class.as_type_ptr(), definition))?
    };
    class.setattr("find", method)
}

/// `arguments` has `positional` values, and then one for each name in the tuple `keywords`, which
/// is null if there are none.
unsafe extern "C" fn find(
    automaton: *mut PyObject,
    arguments: *const *mut PyObject,
    positional: Py_ssize_t,
    keywords: *mut PyObject,
) -> *mut PyObject {
    // SAFETY: CPython calls a method on an attached thread, with live arguments as described above,
    // and has checked that `automaton` is an instance of the method's class.
    let (py, automaton, names) = unsafe {
        let py = Python::assume_attached();
        let names = Borrowed::from_ptr_or_opt(py, keywords).map(|n| n.cast_unchecked::<PyTuple>());
        (py, Borrowed::from_ptr(py, automaton).cast_unchecked::<AutomatonBase>(), names)
    };
    let values = match positional as usize + names.map_or(0, |names| names.len()) {
        0 => &[],
        // SAFETY: the array has this length.
        len => unsafe { slice::from_raw_parts(arguments, len) },
    };
    // SAFETY: each argument lives until the call returns.
    let object = |&value: &*mut PyObject| unsafe { Borrowed::from_ptr(py, value) };
    let result = catch_panic(|| match (values, names) {
        ([text], None) => {
            let base = automaton.try_borrow().map_err(PyErr::from)?;
            Ok(base.find(&object(text), None, None)?.into_any())
        }
        _ => call_general(&automaton, &Vec::from_iter(values.iter().map(object)), names.as_deref()),
    });
    result.map(Bound::into_ptr).unwrap_or_else(|failure| {
        // PyO3 must know that the thread is attached, or it would delay freeing the exception.
        Python::attach(|py| PyErr::from(failure).restore(py));
        ptr::null_mut()
    })
}

/// Calls PyO3's method. The last of `values` belong to the keywords `names`.
#[cold]
fn call_general<'py>(
    automaton: &Bound<'py, AutomatonBase>,
    values: &[Borrowed<'_, 'py, PyAny>],
    names: Option<&Bound<'py, PyTuple>>,
) -> Result<Bound<'py, PyAny>> {
    let (py, keywords) = (automaton.py(), PyDict::new(automaton.py()));
    let (positional, named) = values.split_at(values.len() - names.map_or(0, |names| names.len()));
    for (name, value) in names.into_iter().flatten().zip(named) {
        keywords.set_item(name, value)?;
    }
    let arguments = [&[automaton.as_any().as_borrowed()], positional].concat();
    let general = GENERAL_FIND.get(py).expect("it is set before the method is installed");
    Ok(general.bind(py).call(PyTuple::new(py, arguments)?, Some(&keywords))?)
}
