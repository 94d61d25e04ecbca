"""The largest polyhedron at hand in each S_K, checked whenever it is loaded."""

from functools import cache
from typing import Any, TypeAlias

from polysub.dimension.family import TableFamily, table_family
from polysub.dimension.stored import Entry, listed_entry, specks_of, stored_entries
from polysub.geometry.cell import MOST_GOODS_LOCATED
from polysub.geometry.proofs.certificates import cell_certificate
from polysub.speckled import SpeckledFamily, speckled_family

MAX_GOODS = 24

Family: TypeAlias = TableFamily | SpeckledFamily


def checked_family(entry: Entry) -> Family:
    """The polyhedron of an entry. Beyond the reach of cell certificates it has specks alone."""
    goods, specks = entry["goods"], specks_of(entry)
    if goods > MOST_GOODS_LOCATED:
        return SpeckledFamily(goods, specks)
    return table_family(goods, [*((speck,) for speck in specks.tolist()), *map(tuple, entry["tables"])])


def largest_family(goods: int) -> tuple[Family, str]:
    """The polyhedron, and in a few words where it comes from."""
    entry = stored_entries().get(goods)
    if entry is None and goods > MOST_GOODS_LOCATED:
        return speckled_family(goods), "specks of a Constantin–Rao code"
    if entry is None:
        return checked_family(listed_entry(goods, [])), "the trivial directions"
    if goods <= MOST_GOODS_LOCATED:
        return checked_family(entry), "compatible sparse tables"
    return checked_family(entry), f"specks of {'an annealed' if 'gaps' in entry else 'a partitioned'} code"


@cache
def lower_bound(goods: int) -> tuple[int, str]:
    """The dimension and the source of ``largest_family``."""
    family, source = largest_family(goods)
    return family.dimension, source


def lower_certificate(goods: int) -> dict[str, Any]:
    """A certificate that S_K holds a polyhedron of that dimension."""
    family, _ = largest_family(goods)
    if isinstance(family, SpeckledFamily):
        return family.certificate()
    certificate = cell_certificate(family.member())
    if certificate["dimension"] != family.dimension:
        raise RuntimeError(
            f"the tables have rank {family.dimension}, but their cell {certificate['dimension']}"
        )
    return certificate
