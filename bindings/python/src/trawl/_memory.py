"""The address of a Python object's bytes. ctypes alone gives none for a read-only buffer."""

from __future__ import annotations

import ctypes
from ctypes import POINTER, c_int, c_ssize_t, c_void_p, py_object
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from typing_extensions import Buffer


class _PyBuffer(ctypes.Structure):
    _fields_ = (
        ("buf", c_void_p),
        ("obj", c_void_p),
        ("len", c_ssize_t),
        ("itemsize", c_ssize_t),
        ("readonly", c_int),
        ("ndim", c_int),
        ("format_shape_strides_suboffsets_internal", c_void_p * 5),
    )


def _declare(name: str, result: Any, *arguments: Any) -> Any:
    # Prototypes of our own, since the attributes of `pythonapi` are shared with every other user.
    return ctypes.PYFUNCTYPE(result, *arguments)((name, ctypes.pythonapi))


_get_buffer = _declare("PyObject_GetBuffer", c_int, py_object, POINTER(_PyBuffer), c_int)
_release_buffer = _declare("PyBuffer_Release", None, POINTER(_PyBuffer))
_as_utf8 = _declare("PyUnicode_AsUTF8", c_void_p, py_object)
_CONTIGUOUS = 0


class Pinned:
    """Lends the (address, size) of a contiguous buffer or an ASCII `str` to a `with` block.

    Meanwhile its owner can be neither resized nor closed.
    """

    __slots__ = ("_buffer", "_owner")

    def __init__(self, owner: str | Buffer) -> None:
        self._owner = owner
        self._buffer = _PyBuffer()

    def __enter__(self) -> tuple[int, int]:
        if isinstance(self._owner, str):
            return _as_utf8(self._owner), len(self._owner)
        _get_buffer(py_object(self._owner), self._buffer, _CONTIGUOUS)
        return self._buffer.buf or 0, self._buffer.len

    def __exit__(self, *_exception: object) -> None:
        if self._buffer.obj:
            _release_buffer(self._buffer)
