"""Finds many patterns in a text at once: exactly, with jokers, or with up to k errors."""

from . import _abi
from ._automaton import Automaton
from ._errors import Error
from ._matches import Match, Matches

__all__ = ["Automaton", "Error", "Match", "Matches"]
__version__: str = _abi.version().decode()

# Pickles name a class by its module, and must outlive any move among the private ones.
for _name in __all__:
    globals()[_name].__module__ = __name__
