"""Exact answers to a user's own questions: ``prove`` a claim, ``complete`` a table, find the ``nearest``.

Each is put to the one ``search``, as clauses on the tables of a system, which ``spaces`` names. ``parsing``
reads claims into ``formulas``. A no from the search is one of the ``refutations``, which become certificates,
and ``cases`` tells a short one as a proof. ``folding`` makes a question smaller. ``fitting`` measures
``distances``, and starts from ``floors``, from ``guessing`` in floats, and from the best points of ``cells``.
"""

from polysub.questions.cases import Proof
from polysub.questions.completing import Completion, complete
from polysub.questions.fitting import Fit, nearest
from polysub.questions.proving import Decision, prove

__all__ = ["Completion", "Decision", "Fit", "Proof", "complete", "nearest", "prove"]
