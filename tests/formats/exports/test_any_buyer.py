import pytest

from polysub.formats import to_graphml, to_latex
from polysub.valuations import Assignment


@pytest.mark.parametrize("export", [to_latex, to_graphml])
def test_a_compact_buyer_is_exported_as_its_table(export):
    buyer = Assignment([[5, 7, 1], [2, 0, 4]], names=["a", "b", "c"])
    assert export(buyer) == export(buyer.valuation())
