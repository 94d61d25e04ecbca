"""Files past the limits, and damaged ones: the reader answers with a valuation or an InputError."""

import contextlib
import io
import json
import os
import random
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import pytest

from polysub import InputError
from polysub.formats import read_all

HERE = Path(__file__).parents[1]
SAMPLES = sorted(path for folder in ("inputs", "saved") for path in (HERE / folder).glob("[a-z]*"))
REPORTED = sorted((HERE / "reported").glob("[a-z]*"))
PIECES = [
    *(bytes([byte]) for byte in b"\0\n\r\t ,;|+-./\"'{}[]():#%019ex\\\xff"),
    *(text.encode() for text in ("value", "bundle", "bidder", "goods", "null", "1e9999", "9" * 30, "²", "٣")),
]
OPTIONS = [
    *({}, {}, {"fill": True, "normalize": True}, {"round": 1}, {"goods": 3}, {"goods": ["x", "y"]}),
    *({"bundles": style} for style in ("numbers", "digits", "names", "words", "letters", "bits", "mask")),
    *({"format": name} for name in ("json", "csv", "cats")),
]
SHAPE_OPTIONS = [
    *(
        {},
        {"fill": True},
        {"order": "size"},
        {"order": "mask"},
        {"additive": True},
        {"bidder": 2},
        {"goods": 3},
    ),
    *({"levels": 2}, {"levels": [1, 2], "goods": 3}, {"levels": 2, "sparse": True}, {"infeasible": True}),
    *({"sparse": True}, {"bundles": "counts"}, {"ignore_count": True, "normalize": True}),
]

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # ours, and NumPy's about old headers


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in members.items():
            archive.writestr(name, contents)
    return stream.getvalue()


def members_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def with_sheet(old, new):
    members = members_of(HERE / "saved" / "market.xlsx")
    assert old in members["xl/worksheets/sheet1.xml"]
    return zipped(
        {name: data.replace(old, new) if "sheet1" in name else data for name, data in members.items()}
    )


def claiming(size):
    """An archive whose directory gives this as its member's unpacked size."""
    data = bytearray(zipped({"xl/workbook.xml": b" " * 100_000}))
    at = data.index(b"PK\x01\x02") + 24
    data[at : at + 4] = size.to_bytes(4, "little")
    return bytes(data)


def array_claiming(shape):
    header = {"descr": "<i8", "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(stream := io.BytesIO(), header)
    return stream.getvalue()


def cats(goods, bidders, price=1):
    return f"goods {goods}\nbids {bidders}\ndummy 0\n" + f"0 {price} 0 #\n" * bidders


PAST_A_LIMIT = {
    "exponent": ("[0, 1e999999999]", "4000 digits"),
    "exponent in a table": ("bundle,value\n1,1e-999999999", "line 2: .*4000 digits"),
    "digits": ("[0, " + "9" * 100_000 + "]", "4000 digits"),
    "denominators": (str([0, *(f"1/{10**30 + n}" for n in range(1023))]).replace("'", '"'), "4000 digits"),
    "goods in JSON": ('{"goods": 1000000000, "values": [0, 1]}', "1 to 24"),
    "goods in CATS": (cats(10**9, 1), "limit is 24"),
    "a good's number": ("bundle,value\n1 1000000000,1", "at most 24"),
    "names": ("bundle,value\n" + "+".join(f"g{n}" for n in range(999)) + ",1", "limit of 24"),
    "columns of goods": ("".join(f"g{n}," for n in range(30)) + "value\n" + "1," * 30 + "1", "limit is 24"),
    "columns": ("a," * 5000 + "value\n1,1", "limit is 256"),
    "nesting": ("[" * 100_000, "nested more than 100"),
    "nesting in an unknown key": ('{"values": [0, 1], "x": ' + "[" * 101 + "]" * 101 + "}", "nested"),
    "bidders": (cats(24, 1000), "values in all: pick one with --bidder"),
    "long bids": (cats(24, 1, "1e3000"), "GiB"),
    "unpacked size": (claiming(4 * 10**9), "unpacks to 3,814 MiB"),
    "understated size": (claiming(10), "not a readable"),
    "rows": (with_sheet(b'<row r="9"', b'<row r="999999999"'), "limit of 1,048,576 rows"),
    "entities": (with_sheet(b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "a">]><worksheet'), "entities"),
    "goods in SATS": ('[{"licenses": [999999999], "value": 1}]', "100,000 for bids"),
    "bidders in SATS": (json.dumps([{"bidder": 0, "bids": [{"licenses": [23], "value": 1}]}] * 99), "in all"),
    "units": ("a (units),b (units),value\n999999999,999999999,1\n", "limit"),
    "boxes": (
        "bidder,a (units),b (units),value\n" + "".join(f"{n},3999,3999,1\n" for n in range(99)),
        "in all",
    ),
    "array shape": (array_claiming((1 << 40,)), "does not fit its shape"),
}


@pytest.mark.parametrize(("contents", "message"), PAST_A_LIMIT.values(), ids=PAST_A_LIMIT)
def test_past_a_limit_a_file_is_refused_before_it_takes_room(contents, message):
    stream = io.BytesIO(contents.encode() if isinstance(contents, str) else contents)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            read_all(stream)
        assert tracemalloc.get_traced_memory()[1] < 50 << 20
    finally:
        tracemalloc.stop()


def test_additive_rows_stay_compact_where_their_tables_would_pass_the_limit():
    found = read_all(io.StringIO(json.dumps([[1] * 24] * 99)), additive=True)
    assert [buyer(range(1, 25)) for buyer in found] == [24] * 99
    with pytest.raises(InputError, match="values in all"):
        read_all(io.StringIO(json.dumps([[-1] * 24] * 99)), additive=True)


def test_a_file_that_is_too_large_is_not_read(tmp_path):
    (path := tmp_path / "huge.csv").touch()
    os.truncate(path, (1 << 30) + 1)
    with pytest.raises(InputError, match="limit of 1,024 MiB"):
        read_all(path)


def test_short_rows_count_as_whole_ones(monkeypatch):
    monkeypatch.setattr("polysub.formats.reading.limits.MAX_CELLS", 1000)
    with pytest.raises(InputError, match="limit of 1,000 cells"):
        read_all(io.StringIO("a," * 99 + "value\n" + "1,1\n" * 11))


def test_brackets_inside_strings_are_not_nesting():
    assert read_all(io.StringIO('{"values": [0, 1], "note": "\\"' + "[" * 200 + '"}'))[0].goods == 1


def mutated(data, source):
    for _ in range(source.randint(1, 4)):
        start, other = source.randint(0, len(data)), source.randint(0, len(data))
        piece = source.choice([b"", source.choice(PIECES), source.choice(PIECES), data[other : other + 12]])
        data = data[:start] + piece + data[start + source.choice([0, 0, 1, 1, 3, 20]) :]
    return data


@pytest.mark.parametrize("sample", SAMPLES + REPORTED, ids=lambda path: path.name)
def test_fuzzed_files_raise_nothing_but_input_errors(sample):
    """Set POLYSUB_FUZZ for a longer run."""
    source, accepted = random.Random(sample.name), 0
    rounds = int(os.environ.get("POLYSUB_FUZZ", 400)) // (5 if sample.suffix == ".xlsx" else 1)
    rounds, options = (rounds // 4, SHAPE_OPTIONS) if sample in REPORTED else (rounds, OPTIONS)
    for _ in range(rounds):
        if zipfile.is_zipfile(sample) and source.random() < 0.8:
            members = members_of(sample)
            name = source.choice(sorted(members))
            data = zipped({**members, name: mutated(members[name], source)})
        else:
            data = mutated(sample.read_bytes(), source)
        with contextlib.suppress(InputError):
            accepted += bool(read_all(io.BytesIO(data), **source.choice(options)))
    assert accepted < rounds
