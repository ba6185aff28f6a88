"""The package's exception."""

from __future__ import annotations


class Error(ValueError):
    """Options, patterns or input were refused. `str(error)` says why, and what to do.

    `kind` is "argument", "option", "pattern", "limit", "state", "format" or "internal". `pattern`
    is the number of the pattern at fault and `offset` the index in it, or each is None.
    """

    def __init__(
        self,
        message: str,
        kind: str = "argument",
        pattern: int | None = None,
        offset: int | None = None,
    ) -> None:
        super().__init__(message)
        self.kind = kind
        self.pattern = pattern
        self.offset = offset
