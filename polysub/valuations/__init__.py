"""Single valuations: the exact table, and the test for substitutes."""

from polysub.valuations.substitutes import PriceWitness, Verdict, Violation, check, is_substitute
from polysub.valuations.valuation import Valuation

__all__ = ["PriceWitness", "Valuation", "Verdict", "Violation", "check", "is_substitute"]
