"""Algorithm 1 of the paper: random substitute valuations, and the repair of any valuation."""

from polysub.generation.generating import DISTRIBUTIONS, draw_nominal, generate
from polysub.generation.repairing import Change, RepairReport, repair, repair_literally, repair_report

__all__ = [
    "DISTRIBUTIONS",
    "Change",
    "RepairReport",
    "draw_nominal",
    "generate",
    "repair",
    "repair_literally",
    "repair_report",
]
