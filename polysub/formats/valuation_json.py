"""The ``polysub.valuation/1`` file."""

import json
from collections.abc import Iterable

from polysub.errors import InputError, shown
from polysub.valuations import Valuation
from polysub.valuations.exact import exact, to_json

FORMAT = "polysub.valuation/1"


def dumps(valuation: Valuation) -> str:
    """The valuation file, on one line."""
    names = {"names": valuation.names} if valuation.names else {}
    values = list(map(to_json, valuation.values))
    return json.dumps({"format": FORMAT, "goods": valuation.goods, **names, "values": values})


def loads(text: str | bytes) -> Valuation:
    """The valuation in a valuation file."""
    try:
        document = json.loads(text, parse_float=exact, parse_int=exact)
    except (json.JSONDecodeError, UnicodeDecodeError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}") from None
    if not isinstance(document, dict) or not isinstance(document.get("values"), Iterable):
        raise InputError('expected a JSON object with a list under "values"')
    if document.get("format", FORMAT) != FORMAT:
        raise InputError(f"the format is {shown(document['format'])}, and this version reads {FORMAT}")
    valuation = Valuation.from_values(document["values"], document.get("names"))
    if document.get("goods", valuation.goods) != valuation.goods:
        raise InputError(
            f'"goods" is {shown(document["goods"])}, but there are {len(valuation.values)} values'
        )
    return valuation
