"""The calls of trawl.h. Each releases the interpreter lock, and raises on a negative status."""

from __future__ import annotations

import ctypes
import sys
from collections.abc import Callable
from ctypes import POINTER, c_char, c_char_p, c_int32, c_size_t, c_uint32, c_uint64, c_void_p
from pathlib import Path
from typing import Any

from ._errors import Error

NONE = 2**64 - 1
NO_PATTERN = 2**32 - 1
MORE = 1
LAST = 1
SCAN_THREADS = 100
UNIT_CODE_POINTS = 0

_ERR_MEMORY, _ERR_INTERNAL = -5, -8
_KINDS = {-1: "argument", -2: "option", -3: "pattern", -4: "limit", -6: "state", -7: "format"}


class _Report(ctypes.Structure):
    _fields_ = (("pattern", c_uint64), ("offset", c_uint64), ("message", c_char * 240))


def _load() -> ctypes.CDLL:
    name = {"darwin": "libtrawl.dylib", "win32": "trawl.dll"}.get(sys.platform, "libtrawl.so")
    path = Path(__file__).with_name(name)
    if not path.exists():
        raise ImportError(f"{path} is missing: install the package with pip, which builds it")
    return ctypes.CDLL(str(path))


_library = _load()


def _declare(name: str, result: Any, *arguments: Any) -> Any:
    return ctypes.CFUNCTYPE(result, *arguments)((f"trawl_{name}", _library))


def _raise_failure(status: int, _function: object, arguments: tuple[object, ...]) -> int:
    if status >= 0:
        return status
    message, pattern, offset = _status_text(status).decode(), None, None
    if isinstance(report := arguments[-1], _Report):
        message = report.message.decode() or message
        pattern, offset = (None if at == NONE else at for at in (report.pattern, report.offset))
    if status == _ERR_MEMORY:
        raise MemoryError(message)
    if status == _ERR_INTERNAL:
        message = f"a fault in libtrawl, so please report it: {read_bytes(_last_fault).decode()}"
    raise Error(message, _KINDS.get(status, "internal"), pattern, offset)


def _checked(name: str, *arguments: Any) -> Callable[..., int]:
    function = _declare(name, c_int32, *arguments)
    function.errcheck = _raise_failure
    checked: Callable[..., int] = function
    return checked


_ARRAY = (c_void_p, c_size_t)
_OUT = (*_ARRAY, POINTER(c_size_t))
_NEW = POINTER(c_void_p)

version = _declare("version", c_char_p)
_status_text = _declare("status_text", c_char_p, c_int32)
_builder_free = _declare("builder_free", None, c_void_p)
_automaton_free = _declare("automaton_free", None, c_void_p)
_scanner_free = _declare("scanner_free", None, c_void_p)

_last_fault = _checked("last_fault", *_OUT)
_builder_new = _checked("builder_new", _NEW)
_builder_build = _checked("builder_build", c_void_p, _NEW, POINTER(_Report))
_automaton_load = _checked("automaton_load", *_ARRAY, _NEW, POINTER(_Report))
_scanner_new = _checked("scanner_new", c_void_p, _NEW)
_steps = _checked("steps", c_void_p, *_ARRAY, c_uint32, *_OUT, POINTER(_Report))

builder_set = _checked("builder_set", c_void_p, c_uint32, c_uint64)
builder_add_many = _checked("builder_add_many", c_void_p, *_ARRAY, *_ARRAY, c_uint32)
find = _checked("find", c_void_p, *_ARRAY, *_ARRAY, POINTER(c_uint64))
automaton_info = _checked("automaton_info", c_void_p, c_uint32, POINTER(c_uint64))
automaton_option = _checked("automaton_option", c_void_p, c_uint32, POINTER(c_uint64))
automaton_save = _checked("automaton_save", c_void_p, *_OUT)
automaton_describe = _checked("automaton_describe", c_void_p, c_uint32, *_OUT)
scanner_set = _checked("scanner_set", c_void_p, c_uint32, c_uint64)
scan = _checked("scan", c_void_p, *_ARRAY, c_uint32, *_OUT)
scan_records = _checked("scan_records", c_void_p, *_ARRAY, *_ARRAY, *_OUT)
best_records = _checked("best_records", c_void_p, *_ARRAY, *_ARRAY, c_void_p, c_void_p)
count_records = _checked("count_records", c_void_p, *_ARRAY, *_ARRAY, c_uint64, c_void_p)
align = _checked("align", c_void_p, *_ARRAY, c_void_p, *_OUT)
replace = _checked("replace", *_ARRAY, *_ARRAY, *_ARRAY, *_ARRAY, *_OUT)
convert_offsets = _checked("convert_offsets", *_ARRAY, c_uint32, *_ARRAY)


class Handle:
    """Owns a builder, an automaton or a scanner, and stands for it in a call."""

    def __init__(self, free: Callable[[c_void_p], None]) -> None:
        self._free = free
        self._as_parameter_ = c_void_p()

    def __del__(self) -> None:
        self._free(self._as_parameter_)


def new_builder() -> Handle:
    builder = Handle(_builder_free)
    _builder_new(builder._as_parameter_)
    return builder


def build(builder: Handle) -> Handle:
    automaton = Handle(_automaton_free)
    _builder_build(builder, automaton._as_parameter_, _Report())
    return automaton


def load(address: int, size: int) -> Handle:
    automaton = Handle(_automaton_free)
    _automaton_load(address, size, automaton._as_parameter_, _Report())
    return automaton


def new_scanner(automaton: Handle) -> Handle:
    scanner = Handle(_scanner_free)
    _scanner_new(automaton, scanner._as_parameter_)
    return scanner


def steps(*arguments: object) -> int:
    return _steps(*arguments, _Report())


def read_number(call: Callable[..., int], *arguments: object) -> int:
    """The result of a call whose last argument receives a number."""
    number = c_uint64()
    call(*arguments, number)
    return number.value


def read_bytes(call: Callable[..., int], *arguments: object) -> bytes:
    """The result of a call that ends in `out`, `capacity` and `needed`."""
    out, needed = ctypes.create_string_buffer(1024), c_size_t()
    while call(*arguments, out, len(out), needed) == MORE:
        out = ctypes.create_string_buffer(needed.value)
    return bytes(memoryview(out)[: needed.value])
