"""Every checkable claim of the paper, computed afresh.

``claims`` defines a claim and runs it. ``background``, ``structure``, ``generator``, ``assignments`` and
``speckles`` hold the claims of the paper's sections in order, and ``beyond`` and ``tropical`` others.
``subcases`` and
``assignment_cones`` are the polyhedral computations behind sections 3 and 5.
"""

from polysub.paper.claims import Result
from polysub.paper.report import write_report
from polysub.paper.running import reproduce

__all__ = ["Result", "reproduce", "write_report"]
