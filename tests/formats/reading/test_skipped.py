"""Nothing that could be data is dropped in silence, even where filling would hide the gap."""

import io
import warnings

import pytest

from polysub import InputError, Valuation
from polysub.formats import ReadingWarning, read, write


def load(text, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error", ReadingWarning)
        return read(io.StringIO(text), **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("apple,5\nbundle,value\npear,7\npear+apple,9\n", "line 1 holds a bundle and a value"),
        ("red apple,5\nbundle,value\npear,7\npear+red apple,9\n", "line 1 holds a bundle and a value"),
        ("bundle;value\n-1;5\n-2;7\n(1,2);9\n", "line 2: '-1' is not made of goods' numbers"),
        ("bundle,value\n{a},5\n{b},7\n{a}+{b},9\n", "line 4: '{a}.{b}' has a stray brace"),
        ("bundle,value\n{a,5\n{b},7\n", "line 2: '{a' has a stray brace"),
        ("1+2,\n1,5\n2,7\n", "line 1: the value is blank"),
        ("x,\ny,7\nx+y,9\n", "line 1: the value is blank"),
        ("bundle,value\n1.0,5\n2.0,7\n1.2,9\n", "line 4: '1.2' is not made of goods' numbers"),
        ("player,bundle,value\nA,x,5\nB,y,7\n", "--bidder-column none or --bidder-column player"),
        ("u,v,price\n0,0,0\n1,1,9\n", "--column v or --column price"),
    ],
)
def test_refused(text, message):
    with pytest.raises(InputError, match=message):
        load(text, fill=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("apple,5\nbundle,value\npear,7\n", "not read: line 1 ('apple 5')"),
        ("x,five\ny,7\nz,9\n", "line 1, 'x', is read as a heading"),
        ("x,\ny,7\nz,9\n", "not read: line 1 ('x')"),
        ("My bids\nbundle,value,size\nx,5,1\ny,7,1\n", "not read: column 'size', line 1 ('My bids')"),
        ("x + y\nbundle,value\nx,5\ny,7\nx+y,9\n", "not read: line 1 ('x + y')"),
        ('{"values": [0, 5, 7, 9], "bundle": [1], "value": 2}', "not read: key 'bundle', key 'value'"),
        ("bundle,value\na,5\nb,7\na/b,9\n", "'a/b' is read as one good"),
        ("bundle,value\napple,5\npear,7\napple_pear,9\n", "'apple_pear' is read as one good"),
        ("bundle,value,source\n1,700,\n2,1,500,\n1+2,900,x\n", "line 3: '1,500' is read as two cells"),
        ("bundle,value,note\n1,5,5\n2,7,5\n", "line 2: '5,5' is read as two cells"),
    ],
)
def test_noted(text, message):
    with pytest.warns(ReadingWarning) as notes:
        read(io.StringIO(text), fill=True)
    assert any(message in str(note.message) for note in notes)


@pytest.mark.parametrize(
    "text",
    [
        'bundle,value\nx,5\ny,7\n"x\ny",9\n',
        '{"goods": 2, "values": {"0": 0, "1": 5, "2": 7, "3": 9}}',
        "bundle,value\n{}, $-   \n1, $5.00 \n2, $7.00 \n1+2, $9.00 \n",
        "bundle;value\n{};-  €\n1;5,00 €\n2;7,00 €\n1+2;9,00 €\n",
        "goods 2 % two\nbids 3 % three\ndummy 1\n0 5 0 2 #\n1 7 1 2 #\n2 9 0 1 2 #\n",
    ],
)
def test_read_without_a_note(text):
    assert load(text, fill=True).values == (0, 5, 7, 9)


def test_the_number_of_goods_tells_masks_from_single_goods():
    text = "bundle,value\n1,5\n2,7\n3,9\n"
    assert load(text, goods=2).values == (0, 5, 7, 9)
    assert load(text, goods=3, fill=True).values == (0, 5, 7, 7, 9, 9, 9, 9)
    with pytest.raises(InputError, match="bit masks or single goods"):
        load(text, goods=4, fill=True)


def test_bit_strings_without_a_bit():
    with pytest.raises(InputError, match="has no value"):
        load("bundle,value\n+,0\n", bundles="bits")


def test_arguments_of_the_wrong_kind():
    with pytest.raises(InputError, match="a path or an open stream"):
        read(b"[0, 1]")
    with pytest.raises(InputError, match="expected a Valuation"):
        write([0, 1], io.BytesIO())
    with pytest.raises(InputError, match="opened with 'wb'"):
        write(Valuation.from_values([0, 1]), io.StringIO())


def test_a_note_comes_with_the_error_that_it_explains(cli):
    outcome = cli("check", "-", stdin="a,b,value\n1,0,5\n0,2,7\n0,3,9\n0,4,10\n")
    assert outcome.status == 2
    assert "not read: column 'b'" in outcome.err
