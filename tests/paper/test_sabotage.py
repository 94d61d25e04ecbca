"""For every row of ``reproduce``, breaking the thing that it claims turns it to failed."""

from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

import polysub
from polysub import dimension, generation, speckled, valuations
from polysub.dimension import lower
from polysub.generation import loops, volume
from polysub.geometry import Classification, Location, Polyhedron, load_classification, volumes
from polysub.paper import (
    assignment_cones,
    assignments,
    background,
    beyond,
    generator,
    running,
    subcases,
    tropical,
)
from polysub.speckled import group_codes
from polysub.valuations import Assignment, Valuation, multiunit
from polysub.valuations.multiunit import MultiUnitValuation

CLAIMS = {claim.test.__name__: claim for claim in running.CLAIMS}
FIVE = Path(__file__).parents[2] / "data" / "k5"
NO_ORBITS = SimpleNamespace(orbits=[])
COMPLEMENTS = Valuation.from_values([0, 0, 0, 1])


def always(answer):
    return lambda real: lambda *arguments, **options: answer


def changed(change):
    """The real answer, passed through ``change``."""
    return lambda real: lambda *arguments, **options: change(real(*arguments, **options))


def losing_an_orbit(found):
    return Classification(found.goods, found.through_level, found._records[1:])


def losing_orbits(found):
    return Classification(found.goods, found.through_level, found._records[:1])


def with_goods(change):
    """The answer for another number of goods."""
    return lambda real: lambda goods, **options: real(change(goods), **options)


def sweeping(count):
    return changed(lambda report: replace(report, sweeps={**report.sweeps, 4: count(report)}))


def without_s3(real):
    table = Valuation.from_function(lambda bundle: len(bundle) + (bundle == {1, 2}), 4)
    return lambda *arguments: iter([table])


def unchanged(real):
    return lambda valuation, *arguments, **options: valuation


SABOTAGE = [
    (
        "s3_to_f4_proved f4_to_s3_proved",
        polysub,
        "prove",
        lambda real: lambda goods, claim, given: real(goods, claim, given[2:]),
    ),
    (
        "exchange_proved satiation_proved",
        polysub,
        "prove",
        lambda real: lambda goods, claim, given: real(goods, claim.replace("<=", "<")),
    ),
    ("auction", valuations, "ascending_auction", lambda real: lambda m, **_: real(m, increment=10**6)),
    ("complements", valuations, "ascending_auction", lambda real: lambda m, **_: real(m[::2], increment=20)),
    (
        "clearing",
        valuations,
        "walrasian_equilibrium",
        changed(lambda e: replace(e, prices=[0] * len(e.prices))),
    ),
    ("dual local_test exchange step_three", polysub, "is_substitute", always(True)),
    ("s3_prices", background, "_gap", changed(lambda gap: 3 * gap)),
    ("families", valuations, "single_unit", always(COMPLEMENTS)),
    ("aggregation", valuations, "aggregate", always(COMPLEMENTS)),
    ("fact_a conditional_deltas", Valuation, "delta", changed(lambda delta: -delta)),
    ("fact_b", Valuation, "theta", lambda real: property(lambda v: v.values)),
    ("fact_c fact_d two_cases", valuations, "satisfies_s3", always(True)),
    ("half_spaces", polysub, "is_substitute", always(False)),
    ("one_good two_goods three_goods", polysub, "classify", with_goods(lambda goods: goods + 1)),
    (
        "four_goods three_conditions three_intersections",
        polysub,
        "classify",
        with_goods(lambda goods: goods - 1),
    ),
    (
        "five_goods five_goods_certified six_goods_recomputed",
        polysub,
        "classify",
        with_goods(lambda goods: 3),
    ),
    ("four_point_lemma", Polyhedron, "rays", lambda real: ((0, 0, 0, 1, *[0] * 12),)),
    (
        "per_subcase four_conditions case_one_matrices case_one_i",
        polysub,
        "classify",
        changed(losing_an_orbit),
    ),
    ("assignment_polyhedra", polysub, "classify", changed(losing_an_orbit)),
    ("ties", polysub, "locate", always(Location("0" * 8, 7, False, ()))),
    ("by_subcase", subcases, "four_goods", lambda real: lambda *case: real(*case) | real(2, "main")),
    (
        "minimality correctness",
        polysub,
        "repair",
        lambda real: lambda v: generation.draw_nominal(v.goods, 1),
    ),
    ("order", generator, "_precedes_as_printed", lambda real: lambda first, second: real(second, first)),
    ("s3_to_f4", valuations, "satisfies_f4", always(False)),
    ("levels_are_matroids", generator, "samples", without_s3),
    (
        "f4_to_s3",
        valuations,
        "extend_level",
        lambda real: lambda v, *_, **__: generation.draw_nominal(v.goods, 1),
    ),
    ("satiation", valuations, "satiate", always(COMPLEMENTS)),
    ("satiation_counterexample", valuations, "satiate", unchanged),
    ("slow_count", generation, "repair_literally", sweeping(lambda report: report.sweeps[4] + 1)),
    (
        "slow_trace",
        loops,
        "literal_sweep",
        lambda real: lambda *arguments: real(*arguments) + real(*arguments),
    ),
    ("slow_example", generation, "repair_literally", changed(lambda r: replace(r, valuation=r.original))),
    (
        "sweeps sweeps_many_goods",
        generation,
        "repair_literally",
        always(generation.RepairReport(0, 0, dict.fromkeys(range(21), 3), {})),
    ),
    ("bounded_time", generation, "repair_report", sweeping(lambda report: 10**24)),
    (
        "bounded_time",
        generation,
        "repair_report",
        sweeping(lambda report: len(str(report.original.values.bound)) // 2),
    ),
    ("are_substitutes", valuations, "aggregate", unchanged),
    ("special_cases", polysub, "find_assignment", always([[1, 1, 1, 1]])),
    ("five_goods_example", valuations, "monotone_value", always(0)),
    ("monotone_dimension", valuations, "monotone_value", changed(lambda value: 2 * value)),
    ("last_choice", Assignment, "matching", always(((1, 1), (2, 1), (1, 2), (2, 2)))),
    ("upper_bound", assignments, "_rank", lambda real: lambda vectors: len(vectors[0])),
    ("main_subcase", assignment_cones, "printed_matrix", always([[1, 1, 1, 1]])),
    ("lehmann", valuations, "check_assignment", always(valuations.AssignmentVerdict(((1,),)))),
    ("case_two", assignment_cones, "case_two_has_weights", lambda real: lambda **_: real(positive_a=False)),
    (
        "sixteen twenty_four general_bound code_sizes presentations"
        " z_channel_eight z_channel_nine z_channel_sixteen z_channel_twenty_four",
        speckled,
        "speckled_family",
        lambda real: lambda goods, **options: speckled.SpeckledFamily(goods, []),
    ),
    ("lemma", speckled.SpeckledValuation, "valuation", always(COMPLEMENTS)),
    ("graham_sloane", group_codes, "graham_sloane", changed(lambda code: code[:1])),
    ("multi_unit", polysub, "generate", lambda real: lambda k, seed, **options: real(k, seed)),
    ("two_complements", polysub, "check", lambda real: lambda v: real(valuations.linear([1]))),
    ("exact_dimensions", dimension, "dimension_bounds", changed(lambda b: replace(b, upper=b.upper - 1))),
    ("exact_dimensions eight_goods", dimension.DimensionBounds, "certificates", always({})),
    (
        "lower_bounds",
        lower,
        "lower_certificate",
        changed(lambda proof: {**proof, "values": [], "specks": []}),
    ),
    (
        "growth",
        dimension,
        "dimension_table",
        changed(lambda table: [replace(b, upper=2**b.goods) for b in table]),
    ),
    ("assignment_dimension", valuations, "reduce_weights", unchanged),
    ("four_goods_assignments", assignment_cones, "interior_is_assignment", always(True)),
    ("five_goods_assignments", polysub, "classify", with_goods(lambda goods: 3)),
    (
        "weak_generator",
        generation,
        "generate_multi_unit",
        lambda real: lambda *a, index, **_: real(*a, index=index),
    ),
    (
        "weak_generator",
        generation,
        "generate_multi_unit",
        always(MultiUnitValuation.from_values([1, 1], [0, 0, 0, 1])),
    ),
    ("weak_wording", generation, "generate_multi_unit", lambda real: lambda *a, **_: real(*a, weak=True)),
    ("weak_market", multiunit, "multi_unit_equilibrium", lambda real: lambda buyers: real(buyers[1:] * 2)),
    ("volume_shares", volumes, "triangulate", changed(lambda cones: cones[:1])),
    ("volume_draws", volume, "_running_weights", changed(lambda weights: list(range(1, len(weights) + 1)))),
    ("six_goods", beyond, "_stored", changed(lambda summary: {**summary, "dimensions": {"21": 1}})),
    ("largest_cell", beyond, "_stored", changed(lambda cell: {**cell, "dimension": 24})),
    ("not_from_matroids", tropical, "separated", always([((0, *[0] * 30, 1), (-1,))])),
    ("not_from_matroids", polysub, "classify", lambda real: lambda goods: NO_ORBITS),
    (
        "dressian_3_6 dressian_3_6_certified small_dressians large_dressians dressian_3_8",
        polysub,
        "classify",
        lambda real: lambda system: real(5, levels=2),
    ),
    ("four_goods_rays", Polyhedron, "rays", lambda real: ((0, *[1] * 15),)),
    (
        "five_goods_rays",
        polysub,
        "classify",
        lambda real: lambda goods: losing_orbits(load_classification(FIVE)),
    ),
]
CASES = [(name, *rest) for names, *rest in SABOTAGE for name in names.split()]


def test_every_row_has_a_case():
    assert len(CLAIMS) == len(running.CLAIMS)
    assert {name for name, *_ in CASES} == set(CLAIMS)


@pytest.mark.parametrize(("name", "owner", "attribute", "sabotage"), CASES, ids=[case[0] for case in CASES])
def test_a_row_fails(monkeypatch, name, owner, attribute, sabotage):
    monkeypatch.setattr(owner, attribute, sabotage(getattr(owner, attribute)))
    assert CLAIMS[name].run().status == "failed"
