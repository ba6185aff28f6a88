"""Arithmetic on arrays of unsigned numbers, which runs no Python code for each of them.

NumPy does it where the program has imported NumPy, and else the built-in iterators do.
"""

from __future__ import annotations

import operator
import sys
from array import array
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import accumulate, repeat
from typing import Any

# NumPy gathers byte by byte, which beats a slice for each span only while the spans are short.
_SHORT_SPAN = 16
# Every search of a short text assigns a few numbers, for which calling NumPy does not pay.
_FEW = 100


def _numpy() -> Any:
    return sys.modules.get("numpy")


def of(numbers: Iterable[int]) -> memoryview:
    return memoryview(array("Q", numbers))


def zeros(count: int) -> memoryview:
    return memoryview(array("Q", [0]) * count)


def _from_numpy(numbers: Any) -> memoryview:
    return memoryview(_numpy().ascontiguousarray(numbers, "uint64")).cast("B").cast("Q")


def signed(numbers: memoryview) -> Any:
    """A copy from which pandas, Polars and Arrow can each make a column of `int64`."""
    numpy = _numpy()
    return numpy.array(numbers, "int64") if numpy else numbers.tolist()


def add(left: memoryview, right: memoryview | int) -> memoryview:
    return _combine(operator.add, left, right)


def subtract(left: memoryview, right: memoryview | int) -> memoryview:
    return _combine(operator.sub, left, right)


def _combine(operation: Any, left: memoryview, right: memoryview | int) -> memoryview:
    if numpy := _numpy():
        return _from_numpy(operation(numpy.asarray(left), numpy.asarray(right, "uint64")))
    return of(map(operation, left, repeat(right) if isinstance(right, int) else right))


def at_most(numbers: memoryview, limit: int) -> memoryview:
    if numpy := _numpy():
        return _from_numpy(numpy.minimum(numpy.asarray(numbers), limit))
    return of(map(min, numbers, repeat(limit)))


def take(numbers: memoryview, indices: memoryview) -> memoryview:
    if numpy := _numpy():
        return _from_numpy(numpy.asarray(numbers)[signed(indices)])
    return of(map(numbers.__getitem__, indices))


def running_total(numbers: memoryview) -> memoryview:
    """The sum before each number, and then that of all."""
    if numpy := _numpy():
        totals = numpy.zeros(len(numbers) + 1, "uint64")
        numpy.cumsum(numpy.asarray(numbers), out=totals[1:])
        return _from_numpy(totals)
    return of(accumulate(numbers, initial=0))


def count_below(rising: memoryview, last: int) -> memoryview:
    """For each number from 0 to `last`, how many of `rising` are below it. None reaches `last`."""
    if numpy := _numpy():
        return running_total(_from_numpy(numpy.bincount(signed(rising), minlength=last)))
    return of(map(bisect_left, repeat(rising.tolist()), range(last + 1)))


def assign(target: memoryview, numbers: memoryview) -> None:
    if len(target) > _FEW and (numpy := _numpy()):
        numpy.asarray(target)[:] = numbers
    else:
        target[:] = numbers


def exchange(left: memoryview, right: memoryview) -> None:
    """Gives each of the two the numbers of the other."""
    kept = zeros(len(left))
    assign(kept, left)
    assign(left, right)
    assign(right, kept)


def slices(text: Any, starts: Iterable[int], ends: Iterable[int]) -> Iterator[Any]:
    return map(text.__getitem__, map(slice, starts, ends))


def gather(data: memoryview, starts: memoryview, ends: memoryview) -> tuple[memoryview, memoryview]:
    """The bytes of the spans, one span after another, and the offsets of the spans in them."""
    lengths = subtract(ends, starts)
    offsets = running_total(lengths)
    numpy, total = _numpy(), offsets[-1]
    if not numpy or total > _SHORT_SPAN * len(starts):
        return memoryview(b"".join(slices(data, starts, ends))), offsets
    places = numpy.repeat(signed(starts) - signed(offsets[:-1]), signed(lengths))
    places += numpy.arange(total)
    return memoryview(numpy.asarray(data)[places]), offsets
