"""Lists, rows, additive data, levels, SATS and shapiq: what each gives, says, or is refused with."""

import io
import json
import random
import warnings
from itertools import combinations

import numpy as np
import pytest

from polysub import InputError, Valuation, generate
from polysub.formats import ReadingWarning, read_all
from polysub.valuations import linear
from polysub.valuations.multiunit import MultiUnitValuation
from polysub.valuations.partial.valuation import PartialValuation
from tests.valuations.oracles import largest_gaps

BY_SIZE = [0, 2, 3, 7, 5, 9, 10, 12]
PLUCKER = [4, 7, 6, 6, 5, 3]
PAIRS = list(combinations((1, 2, 3, 4), 2))


def noted(contents, **options):
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", ReadingWarning)
        found = read_all(io.BytesIO(contents.encode() if isinstance(contents, str) else contents), **options)
    return found, " | ".join(str(note.message) for note in notes)


def load(contents, **options):
    return noted(contents, **options)[0]


def saved(*array, **arrays):
    (np.save if array else np.savez)(stream := io.BytesIO(), *array, **arrays)
    return stream.getvalue()


def lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def lists_of(values):
    """One list, as each program would save it."""
    return [
        json.dumps(values),
        json.dumps({"values": values}),
        json.dumps(dict(enumerate(values))),
        json.dumps({"_type": "common::Vector<Rational>", "data": list(map(str, values))}),
        saved(np.array(values)),
        saved(np.array([values], dtype=float)),
        saved(v=np.array(values)),
        lines([values]),
        lines([values], " "),
        lines([["bidder", *range(len(values))], ["ann", *values]], "\t"),
        lines([["", *range(len(values))], [0, *values]]),
        lines(zip(values)),
        lines(zip(["value", *values])),
        lines([['""', '"x"'], *enumerate(values, 1)]),
        lines([["", 0], *enumerate(values)]),
        lines([["index", "value"], *reversed(list(enumerate(values)))], ";"),
    ]


@pytest.mark.parametrize("contents", lists_of(BY_SIZE) + lists_of(BY_SIZE[1:]))
def test_a_list_by_size(contents):
    assert load(contents, order="size") == [linear([2, 3, 7])]


@pytest.mark.parametrize("contents", lists_of([0, 2, 3, 5, 7, 9, 10, 12]))
def test_a_list_by_mask(contents):
    assert noted(contents, order="mask") == ([linear([2, 3, 7])], "")


@pytest.mark.parametrize("contents", lists_of(BY_SIZE))
def test_a_list_is_never_read_in_silence(contents, cli):
    assert "--order" in cli("check", "-", stdin=contents).err


@pytest.mark.parametrize("order", ["size", "size-colex"])
def test_substitutes_listed_by_size(order):
    key = sorted if order == "size" else lambda bundle: sorted(bundle, reverse=True)
    for seed in range(20):
        valuation = generate(goods := 4 + seed % 3, seed=seed)
        levels = (sorted(combinations(range(1, goods + 1), size), key=key) for size in range(goods + 1))
        text = json.dumps([valuation(bundle) for level in levels for bundle in level])
        assert noted(text, order=order) == ([valuation], "")
        (misread,), notes = noted(text)
        assert ("PROBABLY WRONG" in notes) == ("monotonicity" in largest_gaps(list(misread.values)))
        assert "PROBABLY WRONG" not in noted(json.dumps(list(valuation.values)))[1]


def test_a_list_that_lost_a_value_does_not_pass_for_one_without_the_empty_bundle():
    assert "a value is missing" in noted(json.dumps(BY_SIZE[:-1]), order="size")[1]


def test_a_file_that_states_its_order_gets_no_note():
    assert noted(json.dumps({"format": "polysub.valuation/1", "values": BY_SIZE}))[1] == ""
    assert noted(lines([("mask", "value"), *enumerate(range(32))]))[1] == ""
    assert "--order is not used" in noted("a,1\nb,2\na+b,3", order="size")[1]


@pytest.mark.parametrize(
    ("contents", "names"),
    [
        ("{},{1},{2},{1,2}\n0,3,4,5\n0,1,1,4\n", None),
        ("[1];[2];[1, 2]\n3;4;5,0\n1;1;4\n", None),
        ("1,2,12\n3,4,5\n1,1,4\n", None),
        ("00,10,01,11\n0,3,4,5\n0,1,1,4\n", None),
        ("Bids\n\nbidder,1+2,2,1,note\nann,5,4,3,late\nbo,4,1,1,\n", None),
        ("v(a),v(b),v(a+b)\n3,4,5\n1,1,4\n", ("a", "b")),
        ("a,b,a+b,Remarks\n3,4,5,checked\n1,1,4,\n", ("a", "b")),
        (",a,b,ab\n0,3,4,5\n1,1,1,4\n", ("a", "b")),
        (",a,b,a b\n0,3,4,5\n0,1,1,4\n", ("a", "b")),
        ("name,none,tea,milk,tea & milk\nann,0,4,3,5\nbo,0,1,1,4\n", ("milk", "tea")),
    ],
)
def test_a_valuation_in_each_row(contents, names):
    assert load(contents) == [Valuation.from_values(values, names) for values in ([0, 3, 4, 5], [0, 1, 1, 4])]


def test_a_row_may_be_wider_than_any_other_table():
    titles = ["+".join(str(n + 1) for n in range(9) if mask >> n & 1) for mask in range(1, 512)]
    assert load(lines([titles, range(1, 512)]))[0].values == list(range(512))


@pytest.mark.parametrize(
    ("contents", "names"),
    [
        ("[[3, 5, 4], [2, 0, 7]]", None),
        ('{"ann": [3, 5, 4], "bo": [2, 0, 7]}', None),
        (saved(np.array([[3, 5, 4], [2, 0, 7]])), None),
        ("3,5,4\n2,0,7\n", None),
        ("3 5 4\n2 0 7\n", None),
        ("ann;3;5;4\nbo;2;0;7\n", None),
        ("agent,1,2,3\n1,3,5,4\n2,2,0,7\n", None),
        (",0,1,2\n0,3,5,4\n1,2,0,7\n", None),
        ('{"0": 3, "1": 5, "2": 4}\n{"2": 7, "1": 0, "0": 2}', None),
        ("vase,R&D,old rug\n3,5,4\n2,0,7\n", ("vase", "R&D", "old rug")),
        ("Estate\n,a,b,c\nann,€3,€5,€4\nbo,€2,€0,€7\n", ("a", "b", "c")),
        ('{"ann": {"a": 3, "b c": 5, "d": 4}, "bo": {"d": 7, "a": 2, "b c": 0}}', ("a", "b c", "d")),
        ("bidder,item,value\n1,a,3\n1,b,5\n1,c,4\n2,c,7\n2,a,2\n2,b,0\n", ("a", "b", "c")),
    ],
)
def test_additive_markets(contents, names):
    expected = [Valuation(linear(row).values, names) for row in ([3, 5, 4], [2, 0, 7])]
    assert load(contents, additive=True) == expected


@pytest.mark.parametrize(
    "contents",
    ["[3, 5, 4]", "3\n5\n4\n", "worth\n3\n5\n4\n", "a,3\nb,5\nc,4\n", "good,price\n1,3\n2,5\n3,4\n"],
)
def test_one_additive_bidder(contents):
    assert [v.values for v in load(contents, additive=True)] == [linear([3, 5, 4]).values]


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ("name,7,2,3\nann,3,5,4\n", "line 1 is read as titles"),
        ("3 EUR\n5\n4\n", "line 1 is read as titles"),
        ("1\n2\n3\n", "just counts the lines"),
    ],
)
def test_numbers_that_may_be_labels_get_a_note(contents, message):
    assert message in noted(contents, additive=True)[1]


def test_additive_values_may_be_negative_or_many_or_reordered():
    assert load("[-1, 0.5]", additive=True, scale=2)[0].values == (0, -2, 1, -1)
    assert load(json.dumps(list(range(1, 301))), additive=True)[0]([7, 300]) == 307
    assert load("a,b\n1,2\n", additive=True, goods=["b", "a"])[0].values == (0, 2, 1, 3)


def level_tables(values):
    spelt = [
        ["".join(map(str, pair)) for pair in PAIRS],
        [f"{i}{j}.0" for i, j in PAIRS],
        [f"{i - 1}{j - 1}" for i, j in PAIRS],
        [f"{{{i} {j}}}" for i, j in PAIRS],
    ]
    return [
        *(lines(zip(bundles, values, strict=True)) for bundles in spelt),
        *(lines([bundles, values]) for bundles in spelt),
        json.dumps(dict(zip(spelt[0], values, strict=True))),
        lines(
            [*(int(k in pair) for k in (1, 2, 3, 4)), value]
            for pair, value in zip(PAIRS, values, strict=True)
        ),
    ]


@pytest.mark.parametrize("contents", lists_of(PLUCKER))
def test_a_level_as_a_list(contents):
    found, notes = noted(contents, levels=2, goods=4)
    assert found == [PartialValuation.from_values(PLUCKER, 4, levels=2)]
    assert "size-colex" in notes
    assert load(contents, levels=2, goods=4, order="size-colex")[0]([2, 3]) == PLUCKER[2]


@pytest.mark.parametrize("values", [PLUCKER, [4, 7, 6, 6, 5, "Inf"], ["∞", 7, 6, 6, 5, 3]])
def test_a_level_with_its_bundles(values):
    for contents in level_tables(values):
        expected = PartialValuation.from_values(values, 4, levels=2, convention="min")
        assert load(contents, levels=[2], convention="min") == [expected], contents


def test_bases_alone():
    assert load("123,0\n456,1\n", levels=3, sparse=True) == [
        PartialValuation.from_dict({(1, 2, 3): 0, (4, 5, 6): 1}, 6)
    ]
    assert load("1 100,5\n", levels=2, sparse=True)[0]([1, 100]) == 5
    assert load("ab,1\nbc,2\n", levels=2, sparse=True)[0].names == ("a", "b", "c")
    assert "empty bundle is not listed" in noted("a,1\nb,1\na+b,9\n", sparse=True)[1]
    assert load("a,3\nb,4\na+b,-inf\n", infeasible=True)[0]([]) == 0


def sats(*bidders):
    return json.dumps(
        [
            {"bidder": n, "bids": [{"licenses": bundle, "value": value} for bundle, value in bids]}
            for n, bids in enumerate(bidders)
        ],
        indent=2,
    )


def test_sats_bidders_share_their_goods():
    assert [v.values for v in load(sats([([0], "4.0")], [], [([1], 2)]))] == [
        (0, 4, 0, 4),
        (0,) * 4,
        (0, 0, 2, 2),
    ]
    assert load(sats([([0], 4)]), goods=2)[0].goods == 2
    wide = load(sats([([97, 3], "1.25")]), scale=4)[0]
    assert (wide.goods, wide([4, 98]), wide([4])) == (98, 5, 0)


def test_sats_quantities_share_their_box():
    def bid(value, **counts):
        parts = [{"generic definition": {"band": name}, "quantity": n} for name, n in counts.items()]
        return {"quantities": parts, "value": value}

    market = [{"bidder": 0, "bids": [bid(8, low=2)]}, {"bidder": 1, "bids": [bid(3, LOW=1, high=1)]}]
    assert [(v.units, v.names, v.values) for v in load(json.dumps(market))] == [
        ((1, 2), ("high", "low"), (0, 0, 0, 0, 8, 8)),
        ((1, 2), ("high", "low"), (0, 0, 0, 3, 0, 3)),
    ]


def test_shapiq_in_any_order_and_with_its_normalization():
    masks = random.Random(1).sample(range(8), 8)
    arrays = {
        "values": np.array([0.25 + mask for mask in masks], dtype=np.float16),
        "coalitions": np.array([[mask >> n & 1 for n in range(3)] for mask in masks], dtype=bool),
        "n_players": 3,
    }
    found, notes = noted(saved(**arrays, normalization_value=0.25))
    assert found[0].values == list(range(8)) and "0.25, is subtracted" in notes
    for changed, message in [
        ({"normalization_value": 0.0}, "--normalize"),
        ({"n_players": 4}, "n_players"),
        ({"coalitions": arrays["coalitions"][1:]}, "8 values, but"),
        ({"coalitions": arrays["coalitions"] * 2}, "other than 0 and 1"),
        ({"coalitions": np.ones((8, 25), bool), "n_players": 25}, "limit is 24"),
        ({name: arrays[name][:4] for name in ("values", "coalitions")}, "no value"),
    ]:
        with pytest.raises(InputError, match=message):
            load(saved(**{**arrays, **changed}))


@pytest.mark.parametrize(
    ("contents", "options"),
    [
        ("[0, 1, 2]\n[0, 4, 0, 4]\n", {}),
        ("[0, 1, 2\n[0, 4, 0, 4]\n[0,", {}),
        ('{"format": "polysub.valuation/9"}\n{"values": [0, 4, 0, 4]}\n', {}),
        ("bidder,bundle,value\n1,1,n/a\n2,1,4\n2,2,0\n2,1 2,4\n", {}),
        ("bidder,bundle,value\n1,1 1,5\n2,1,4\n2,2,0\n2,1 2,4\n", {}),
        ("bidder,1,2,value\n1,?,0,5\n2,1,0,4\n2,0,1,0\n2,1,1,4\n", {}),
        ("bundle,ann,bo\n1,,4\n2,x,0\n1 2,1,4\n", {"column": ["ann", "bo"]}),
        ("{1},{2},{1 2}\n1,NaN\n4,0,4\n", {}),
        ("[[1, null], [4, 0]]", {"additive": True}),
        (saved(np.array([[1, np.nan], [4, 0]])), {"additive": True}),
        ("goods 2\nbids 2\ndummy 0\n0 5 1 1 #\n1 4 0 #\n", {}),
        (sats([([1], "NaN"), (["x"], 1)], [([0], 4)]), {}),
    ],
)
def test_one_good_bidder_from_a_file_with_a_bad_one(contents, options):
    assert load(contents, bidder=2, **options)[0].values == (0, 4, 0, 4)
    for bidder in (None, 1):
        with pytest.raises(InputError):
            load(contents, bidder=bidder, **options)


def paths(*bids, goods=2):
    rows = "".join(f"{n} 5 {bid} #\n" for n, bid in enumerate(bids))
    return f"% Goods: 2; Distribution: paths; Runs: 1\ngoods {goods}\nbids {len(bids)}\ndummy 3\n{rows}"


@pytest.mark.parametrize("bids", [("0 3", "1 2 3"), ("2", "0")])
def test_a_paths_file_that_understates_its_goods_is_refused(bids):
    with pytest.raises(InputError, match="understates the goods: if so, give --goods 3,"):
        load(paths(*bids))
    assert load(paths(*bids), goods=3)[0].goods == 3


def test_a_paths_file_that_may_only_have_lost_some_bids_is_read_with_a_note():
    found, notes = noted(paths("0 2", "0 3", "1 3"))
    assert found[0].goods == 2 and "understates the goods: if so, give --goods 3," in notes


def test_a_sound_paths_file_gets_no_note():
    assert noted(paths("0 2", "1 2", "0", "0 3", "1 3"))[1] == ""
    assert noted(paths("0 2", "1"), goods=2)[1] == ""
    assert noted(paths("0 2", "0 3", "1 3", "1 2"))[1] == noted(paths("0 3", "1 3", "0 2", "1 2"))[1] == ""


@pytest.mark.parametrize(
    ("contents", "options", "units"),
    [
        ("oak,elm,value\n1,,5\n2,,8\n,1,4\n1,1,8\n2,1,10\n", {}, (2, 1)),
        ("oak,elm,value\n2,1,10\n", {"bundles": "counts", "fill": True}, (2, 1)),
        ("oak,elm,value\n2,1,10\n", {"bundles": "counts", "fill": True, "goods": ["elm", "oak"]}, (1, 2)),
        ("Quantity,value\n1,5\n2,8\n3,9\n", {}, (3,)),
        ("oak (units),value\n1.000000e+00,5\n2.0,8\n", {}, (2,)),
        ("1 (0 or 1 units),value\n1,5\n", {}, (1,)),
    ],
)
def test_quantities(contents, options, units):
    (found,) = load(contents, **options)
    assert isinstance(found, MultiUnitValuation) and found.units == units


@pytest.mark.parametrize(
    ("contents", "options", "message"),
    [
        ("[3, 5, 4, 2]", {}, "--additive.*Only if .*--normalize"),
        ("[3, 5, 4]", {}, "--order size.*--additive$"),
        ("who,1,2,3\nann,3,5,4\n", {"additive": True}, "--no-header or --header"),
        ("1,2,3\n3,5,4\n", {"additive": True}, "--no-header or --header"),
        ("[0, 1, 2, 3, 4]", {"order": "size"}, "or one fewer .* there are 5"),
        ("[0, 1, 2]", {"order": "size", "goods": 3}, "3 goods need"),
        ('{"format": "polysub.valuation/1", "values": [0, 1]}', {"order": "size"}, "by bit mask"),
        ('{"format": "polysub.valuation/1", "values": [0, 1]}', {"additive": True}, "by bit mask"),
        ("mask,value\n1,1\n2,1\n3,1\n", {"order": "size"}, "go by bit mask"),
        ("goods 1\nbids 1\ndummy 0\n0 1 0 #\n", {"levels": 1}, "holds bids"),
        ("goods 1\nbids 1\ndummy 0\n0 1 0 #\n", {"additive": True}, "holds bids"),
        ("goods 30\nbids 1\ndummy 0\n0 1 #\n", {}, "line 4: the empty bundle"),
        ("goods 2\nbids 1\ndummy 0\n0 1 2 #\n", {}, "understates"),
        ("0\n2\n3\n\n5\n9\n10\n12\n", {"order": "size"}, "line 4: the value is blank"),
        ("0,2,,7,5,9,10,12\n", {"order": "size"}, "line 1, column 3: the value is blank"),
        (",5,4\n,0,7\n", {"additive": True}, "line 1, column 1: the value is blank"),
        ("3x,5,4\n2,0,7\n", {"additive": True}, "line 1, column 1: '3x'"),
        ("NA\n5\n4\n", {"additive": True}, "line 1: 'NA'"),
        ("3,5\n2,0,7\n1,1,1\n", {"additive": True}, "line 1 holds values"),
        ("3,5,4\n2,0,7\n1,1,1,1\n", {"additive": True}, "line 3: '1' stands beyond"),
        ("a,b,c\n3,5\n", {"additive": True}, "line 2, column 'c': the value is blank"),
        ("a,b,Total\n3,5,8\n", {"additive": True}, "'Total'.*--totals column"),
        ("bidder,a,b\nann,3,5\nTotal,3,5\n", {"additive": True}, "totals"),
        ("a,b,a+b\n3,5,7\n", {"additive": True}, "made of others"),
        ("a,3\nb,5\na+b,7\n", {"additive": True}, "made of others"),
        ("good,value\n1,3\n2,5\n1 2,7\n", {"additive": True}, r"line 4: bundle \{1,2\} has size 2"),
        ('{"ann": {"a": 1}, "bo": {"b": 1}}', {"additive": True}, "bidder 'ann': good b has no value"),
        ('{"ann": {"a": 1}, "bo": {"b": 1}}', {}, "--additive"),
        ("lamp,rug,vase\n3,5,4\n", {}, "--additive"),
        ('[3, "-inf"]', {"additive": True, "infeasible": True}, "not a number$"),
        ("[1, 2]", {"additive": True, "order": "size"}, "exclude"),
        (json.dumps(PLUCKER), {"levels": 2}, "--goods K"),
        (json.dumps(PLUCKER), {"levels": 2, "goods": 5}, "10 bundles of size 2, but there are 6"),
        (json.dumps(PLUCKER), {"levels": 2, "goods": 4, "fill": True}, "exclude"),
        ("[1]", {"levels": 100, "goods": 200}, "but there are 1 values"),
        ('[1, "inf", 2]', {"levels": 2, "goods": 3}, "--convention min, not max"),
        ('[1, "-inf", 2]', {"levels": 2, "goods": 3, "convention": "min"}, "--convention max, not min"),
        ('["-inf", "-inf"]', {"levels": 1, "goods": 2}, "no bundle is feasible"),
        ("[0, -inf]", {}, 'such as "-inf"'),
        ("1 2,4\n1 3,7\n", {"levels": 2}, r"\{2,3\} has no value.*--sparse"),
        ("1 2,4\n3,7\n", {"levels": 2}, r"line 2: bundle \{3\} has size 1"),
        ("1 2,4\n2 1,-inf\n", {"levels": 2}, "both 4 .* and infeasible"),
        ("1 2,4\n1 300,1\n", {"levels": 2}, "at most 256"),
        ("a,1\na+b,-inf\n", {"infeasible": True, "fill": True}, "--fill does not apply"),
        ("1 2,4\n1 3,7\n2 4,1\n", {}, "--levels 2 --sparse, and only if they are XOR bids"),
        ("apple,1\npear,2\naple+pear,3\n", {}, "misspelt\\?$"),
        ("bundle,value\na,1\n#REF!,2\n", {"fill": True}, "line 3: .*spreadsheet's error"),
        ("bidder,bundle,value\nann,a,1\n#N/A,a,2\n", {}, "line 3: .*spreadsheet's error"),
        (sats([([3], 1)]), {"goods": 2}, "licence 3"),
        (sats([([10**9], 1)]), {}, "100,000 for bids"),
        (sats([([0], 1), ([-1], 1)]), {}, "bidder 1: bid 2: a licence"),
        (sats([([-1], 1)]), {}, "bid 1: a licence"),
        (
            '[{"quantities": [{"generic definition": {"band": null}, "quantity": 1}], "value": 1}]',
            {},
            "no name",
        ),
        ("lot,stock,value\np,1,5\nq,2,7\n", {}, "no column holds bundles"),
        (sats([([0, 0], 1)]), {}, "bid 1: the bid holds a good twice"),
        ("oak,elm,value\n1,0,5\n2,0,8\n0,1,4\n1,1,8\n", {}, r"\(2,1\) have no value"),
        ("oak,elm,value\n1,0,5\n2,,8\n0,1,4\n1,1,8\n2,1,9\n", {}, "line 3: the quantity of 'elm' is blank"),
        ("oak,elm,value\n1,0,5\n0,1,4\n2,1,8\n", {}, "--bundles counts"),
        ("oak (units),value\n1.5,5\n", {}, "line 2: .*not a whole quantity"),
    ],
)
def test_refused(contents, options, message):
    with pytest.raises(InputError, match=message):
        load(contents, **options)


def test_filling_speaks_up_where_it_is_likely_to_be_wrong():
    assert "give --levels 2 instead" in noted(level_tables(PLUCKER)[3], fill=True)[1]
    assert "misspelt" in noted("apple,1\npear,2\naple+pear,3\n", fill=True)[1]


@pytest.mark.parametrize(
    ("contents", "names"),
    [
        ("a (units),b (units),value\n1,0,5\n0,1,7\n1,1,9\n", ("a (units)", "b (units)")),
        ("count,value\n1,5\n2,7\n1 2,9\n", None),
    ],
)
def test_a_title_that_speaks_of_units_leaves_a_table_of_sets_as_it_is(contents, names):
    assert load(contents) == [Valuation([0, 5, 7, 9], names)]


@pytest.mark.parametrize(
    "contents",
    [
        '"","x"\n"1",3\n"2",5\n"3",4\n',
        ",0\n0,3\n1,5\n2,4\n",
        ",w\n0,3\n1,5\n2,4\n",
        ",101,102,105\nann,3,5,4\n",
        "Name,101,102,105\nann,3,5,4\n",
        "ann,3,5,4\n",
        '[{"bidder": 7, "x": 3, "y": 5, "z": 4}]',
        '{"ID": "ann", "x": 3, "y": 5, "z": 4}',
    ],
)
def test_the_labels_of_a_data_frame_are_no_additive_values(contents):
    assert [v.values for v in load(contents, additive=True)] == [linear([3, 5, 4]).values]


@pytest.mark.parametrize(("key", "first"), [("licenses", 0), ("bundle", 1)])
def test_lists_of_bids_one_after_another_are_a_bidder_each(key, first):
    bids = [{key: [first + n], "value": value, "bidder": n} for n, value in enumerate((4, 6))]
    found = load("\n".join(json.dumps([bid]) for bid in bids), fill=True, goods=2)
    assert [v.values for v in found] == [(0, 4, 0, 4), (0, 0, 6, 6)]
    if key == "bundle":
        assert load(json.dumps(bids), fill=True) == found
    else:
        with pytest.raises(InputError, match="of another bidder"):
            load(json.dumps(bids), fill=True)


def test_units_are_not_dropped_in_silence():
    for units in ("[3.0]", '["3"]'):
        assert load(f'{{"units": {units}, "values": [0, 5, 8, 12]}}')[0].units == (3,)
    with pytest.raises(InputError, match=r"write \[3\]"):
        load('{"units": 3, "values": [0, 5, 8, 12]}')


def test_a_negative_additive_value_on_many_goods_is_refused_with_its_place():
    with pytest.raises(InputError, match=r"values\[24\]: a value may be negative only on up to 24 goods"):
        load(json.dumps([1] * 24 + [-1]), additive=True)


@pytest.mark.parametrize("goods", [4, 8, 9])
def test_the_order_is_doubted_on_few_goods_as_on_many(goods):
    table = linear([3**good for good in range(goods)]).values
    colex = [table[mask] for mask in sorted(range(1 << goods), key=int.bit_count)]
    assert "PROBABLY WRONG" in noted(json.dumps(colex))[1]
    assert "PROBABLY WRONG" not in noted(json.dumps(list(table)))[1]


@pytest.mark.parametrize("titles", ["u,v,w", "lamp,set,rug"])
@pytest.mark.parametrize("labels", [("", "", ""), ("bidder,", "ann,", "bo,")])
def test_an_additive_good_may_have_the_name_of_a_column(titles, labels):
    sheet = "{}{titles}\n{}1,5,0\n{}0,7,1\n".format(*labels, titles=titles)
    assert [v.values for v in load(sheet, additive=True)] == [
        linear(w).values for w in ([1, 5, 0], [0, 7, 1])
    ]
