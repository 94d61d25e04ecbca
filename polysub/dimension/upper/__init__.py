"""Upper bounds on dim S_K (docs/proofs/upper-bounds.md).

``bounds`` gives the best one for each K. For few goods it is ``stored`` with a certificate. Beyond them,
``general`` says how much each further good can add.
"""

from polysub.dimension.upper.bounds import UpperBound, upper_bound, upper_certificate

__all__ = ["UpperBound", "upper_bound", "upper_certificate"]
