"""Speckled families: polyhedra of exponential dimension inside S_K (section 6 of the paper).

``codes`` checks and reads codes, which ``group_codes`` constructs and ``stored`` loads. ``family`` makes a
family of valuations from a code, ``dimension`` measures it, and ``bounds`` compares it with the paper.
"""

from polysub.speckled.bounds import Bound, cited_levels, lower_bound, lower_bounds
from polysub.speckled.codes import read_code
from polysub.speckled.family import SpeckledFamily, SpeckledValuation, speckled_family

__all__ = [
    "Bound",
    "SpeckledFamily",
    "SpeckledValuation",
    "cited_levels",
    "lower_bound",
    "lower_bounds",
    "read_code",
    "speckled_family",
]
