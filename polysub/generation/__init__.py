"""Random substitute valuations, and the repair of any valuation.

``generating`` is Algorithm 1 of the paper: nominal ``distributions``, on the bits of ``randomness``, and then
``repairing``. Its ``phases`` run the kernels of ``loops`` on a table of ``work``, and
start a large level with a ``focus``.
``multi_unit`` draws on a box, and makes weak substitutes from ``lots``. ``volume`` is the uniform
distribution, and ``markets`` draws compact buyers.
"""

from polysub.generation.generating import DISTRIBUTIONS, draw_nominal, generate
from polysub.generation.markets import generate_market
from polysub.generation.multi_unit import generate_multi_unit
from polysub.generation.repairing import Change, RepairReport, repair, repair_literally, repair_report
from polysub.generation.volume import orbit_probabilities

__all__ = [
    "DISTRIBUTIONS",
    "Change",
    "RepairReport",
    "draw_nominal",
    "generate",
    "generate_market",
    "generate_multi_unit",
    "orbit_probabilities",
    "repair",
    "repair_literally",
    "repair_report",
]
