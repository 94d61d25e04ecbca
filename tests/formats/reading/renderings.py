"""Markets, written down as people do. Each rendering knows the options that say how it is meant."""

import csv
import io
import json
from dataclasses import dataclass, field
from itertools import combinations, product

import openpyxl

GOODS = [
    ["lamp", "rug", "desk", "vase"],
    ["flat_a", "flat_b", "flat_c", "flat_d"],
    ["Lot 1", "Lot 2", "Lot 3", "Lot 4"],
    ["A", "B", "C", "D"],
    ["crêpe", "Öl", "thé", "żur"],
]
BIDDERS = [
    ["north", "south", "east", "west", "ann"],
    ["b1", "b2", "b3", "b4", "b5"],
    ["firm A", "firm B", "X Ltd", "Y", "Z"],
]
BIDDER_TITLES = [
    "bidder",
    "Buyer",
    "agent",
    "Bidder ID",
    "bidder_id",
    "Bidder No.",
    "name",
    "firm",
    "ID",
    "Kunde",
]
SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar", " ": "space"}


@dataclass
class Rendering:
    """``tables`` has each bidder's value for each bundle, which is a set of goods or a tuple of quantities.

    A user gives ``options`` unasked, and any of ``answers`` once a message names it.
    """

    tables: list
    goods: list
    options: dict = field(default_factory=dict)
    answers: dict = field(default_factory=dict)
    bidders: list | None = None  # their names, where the file has them
    data: bytes = b""


def subsets(goods):
    return [frozenset(each) for size in range(len(goods) + 1) for each in combinations(goods, size)]


def numbers(random):
    """A source of values, all of one width from one to seven digits, or of mixed widths."""
    widths = random.choice([[width] for width in range(1, 8)] + [range(1, 8), range(2, 5), range(3, 7)])
    return lambda: random.randrange(10 ** ((width := random.choice(widths)) - 1), 10**width)


def bidder_labels(random, count, kind):
    first = random.choice([0, 1, 1, 101, 1001])
    return [str(first + n) for n in range(count)] if kind == "numbers" else random.choice(BIDDERS)[:count]


def sums(rows):
    return [sum(column) for column in zip(*rows, strict=True)]


def matrix(random):
    """A row per bidder, and a column per good or per bundle."""
    draw, count = numbers(random), random.randint(1, 5)
    meaning = random.choice(["additive", "additive", "unit_demand", "weights", "bundles", "order"])
    goods = random.choice(GOODS)[: random.randint(2, 3 if meaning in ("bundles", "order") else 4)]
    columns = {"bundles": subsets(goods)[random.randint(0, 1) :], "order": subsets(goods)}.get(meaning, goods)
    values = [[draw() if column else 0 for column in columns] for _ in range(count)]
    if meaning == "weights":
        tables = [
            {bundle: matching(values, [goods.index(good) for good in bundle]) for bundle in subsets(goods)}
        ]
    elif columns is goods:
        total = sum if meaning == "additive" else lambda worth: max(worth, default=0)
        tables = [{b: total(row[goods.index(good)] for good in b) for b in subsets(goods)} for row in values]
    else:
        tables = [{frozenset(): 0, **dict(zip(columns, row, strict=True))} for row in values]
    options = {"bundles": {}, "order": {"order": "size"}}.get(meaning, {meaning: True})
    found = Rendering(tables, goods, options, {"layout": "titles" if meaning == "bundles" else "lists"})
    titles = (
        "words"
        if meaning == "bundles"
        else random.choice([None, "numbers", "words" if columns is goods else None])
    )
    kind = random.choice([None, "words", *["numbers"] * (count > 1)])
    labels = kind and bidder_labels(random, count, kind)
    order = (
        random.sample(range(count), count)
        if random.random() < 0.3 and (kind == "words" or count > 2)
        else range(count)
    )
    if meaning != "weights":
        found.tables = [tables[n] for n in order]
        found.bidders = [labels[n] for n in order] if kind == "words" else None
    rows = [values[n][:] for n in order]
    total_column = columns is goods and (count > 1 or titles == "words") and random.random() < 0.15
    total_row = count > 1 and random.random() < 0.25
    rows = [row + [sum(row)] * total_column for row in rows]
    rows += [sums(rows)] * total_row
    found.answers["totals"] = [["none", "column"], ["row", "both"]][total_row][total_column]
    corner = random.choice(
        [*BIDDER_TITLES, ""] if titles == "words" or kind == "numbers" else ["bidder", "name", "", "who"]
    )
    if kind:
        labels = [labels[n] for n in order] + [
            random.choice(["Total", "", "Sum", "All"] + ["Summa"] * (kind == "words"))
        ]
        rows = [[label, *row] for label, row in zip(labels, rows, strict=False)]
    if titles:
        first = random.randint(0, 1)
        words = (
            goods
            if columns is goods
            else list(map(spelling(random, goods, found), columns))
            if meaning == "bundles"
            else []
        )
        cells = words if titles == "words" else [str(first + n) for n in range(len(columns))]
        rows.insert(0, [corner] * bool(kind) + cells + [random.choice(["Total", "Sum"])] * total_column)
    found.answers |= {"header": bool(titles), "bidder_column": (titles and corner) or "1" if kind else "none"}
    above = []
    if (
        random.random() < 0.2
        and (titles or len(rows[0]) > 1)
        and not total_row
        and not total_column
        and not kind
    ):
        above = [
            random.choice(
                [[str(count)], [str(count), str(len(columns))]][: 1 + (not titles or len(rows[0]) > 2)]
            )
        ]
        found.answers["header"] = True
    elif random.random() < 0.15 and len(rows) > 1:
        found.options["transpose"], rows = True, list(map(list, zip(*rows, strict=True)))
    return sheet(random, found, rows, above)


def matching(rows, goods):
    if not rows or not goods:
        return 0
    taken = (
        rows[0][good] + matching(rows[1:], [other for other in goods if other != good]) for good in goods
    )
    return max(matching(rows[1:], goods), *taken)


def spelling(random, goods, found):
    """How a bundle is written: by its goods' numbers or by their names."""
    named = random.random() < 0.6
    joiner, form = random.choice(["+", " + ", ",", ", "]), random.choice(["{}", "{{{}}}", "[{}]"])
    found.answers["bundles"] = "names" if named else "numbers"
    labels = {good: good if named else str(n) for n, good in enumerate(goods, 1)}
    return lambda bundle: form.format(joiner.join(labels[good] for good in goods if good in bundle)) or "{}"


def long_table(random):
    """A row per bundle: whole tables, XOR bids, single goods' values, or quantities."""
    draw, count = numbers(random), random.randint(1, 4)
    meaning = random.choice(["whole", "whole", "fill", "additive", "units"])
    goods = random.choice(GOODS)[: random.randint(2, 3)]
    found = Rendering(
        [], goods, {meaning: True} if meaning in ("fill", "additive") else {}, {"layout": "rows"}
    )
    if meaning == "units":
        units = [random.randint(2, 3) for _ in goods[:2]]
        found.goods, bundles = goods[:2], list(product(*(range(most + 1) for most in units)))
        titles, cells = goods[:2], list
        found.answers["bundles"] = "counts"
    elif meaning != "additive" and random.random() < 0.4:
        bundles, titles, marks = subsets(goods), goods, random.choice([("0", "1"), ("", "x"), ("no", "yes")])

        def cells(bundle):
            return [marks[good in bundle] for good in goods]
    else:
        bundles, spelt = subsets(goods), spelling(random, goods, found)
        titles = [random.choice(["item", "good"] if meaning == "additive" else ["bundle", "Package"])]

        def cells(bundle):
            return [spelt(bundle)]

    listings = []
    for n in range(count):
        listed = bundles[1 : 1 + len(goods)] if meaning == "additive" else bundles[1:]
        if meaning == "fill":  # the first bidder shows every good
            listed = sorted(
                {*random.sample(listed, random.randint(1, 3)), *bundles[1 : 1 + len(goods)] * (n == 0)},
                key=bundles.index,
            )
        listings.append(bids := {bundle: draw() for bundle in listed})
        inside = {b: [v for a, v in bids.items() if a <= b] for b in bundles if meaning != "units"}
        total = sum if meaning == "additive" else lambda worth: max(worth, default=0)
        found.tables.append({b: bids[b] if b in bids else total(inside.get(b, [])) for b in bundles})
    kind = random.choice(["words", "numbers"]) if count > 1 else None
    labels, corner = bidder_labels(random, count, kind), random.choice(BIDDER_TITLES)
    if kind == "numbers" and labels[0] in "01" and corner == "Kunde" and len(titles) > 1:
        labels = bidder_labels(random, count, kind := "words")  # 0 and 1 under an unknown title are a good
    rows = [
        [*[labels[n]] * bool(kind), *cells(b), v] for n, bids in enumerate(listings) for b, v in bids.items()
    ]
    if random.random() < 0.5:
        random.shuffle(rows)
    if kind == "words":
        found.bidders = list(dict.fromkeys(row[0] for row in rows))
        found.tables = [found.tables[labels.index(name)] for name in found.bidders]
    header = [
        *[corner] * bool(kind),
        *titles,
        value := random.choice(["value", "Value (EUR)", "price", "bid"]),
    ]
    found.answers |= {
        "bidder_column": corner if kind else "none",
        "totals": "none",
        "header": True,
        "column": value,
    }
    if len(rows) > 1 and random.random() < 0.2:
        rows.append([random.choice(["Total", ""]), *[""] * (len(header) - 2), sum(row[-1] for row in rows)])
        found.answers["totals"] = "row"
    if random.random() < 0.3:
        first, last = random.randint(0, 1), len(rows) - (found.answers["totals"] == "row")
        header = [random.choice(["", "index", "#", "No."]), *header]
        rows = [[str(first + n) if n < last else "", *row] for n, row in enumerate(rows)]
    if random.random() < 0.2:
        header, rows = [*header, "note"], [[*row, random.choice(["", "late", "see mail"])] for row in rows]
    rows = [header, *rows]
    if random.random() < 0.1:
        found.options["transpose"], rows = True, list(map(list, zip(*rows, strict=True)))
    return sheet(random, found, rows, [])


def column(random):
    """One bidder's values, one below the other."""
    draw, goods = numbers(random), GOODS[0][: random.randint(2, 4)]
    if random.random() < 0.5:
        values = [draw() for _ in goods]
        found = Rendering(
            [{b: sum(values[goods.index(good)] for good in b) for b in subsets(goods)}],
            goods,
            {"additive": True},
        )
    else:
        values = [0, *(draw() for _ in subsets(goods)[1:])]
        found = Rendering([dict(zip(subsets(goods), values, strict=True))], goods, {"order": "size"})
        values = values[random.randint(0, 1) :]
    title = random.choice([None, None, "value", "Wert", len(values)])
    found.answers = {"header": title is not None, "totals": "none", "layout": "lists"}
    return sheet(random, found, [[str(title)]] * (title is not None) + [[value] for value in values], [])


def pairs(random):
    """The values of all pairs, as rows or as a matrix."""
    draw, goods = numbers(random), random.choice(GOODS)[: random.randint(3, 4)]
    table = {frozenset(pair): draw() for pair in combinations(goods, 2)}
    found = Rendering(
        [table], goods, {"levels": 2, "goods": len(goods)}, {"totals": "none", "bidder_column": "none"}
    )
    labels = random.choice(
        [goods, [str(n + 1) for n in range(len(goods))], [str(n) for n in range(len(goods))]]
    )
    titled = random.random() < 0.6
    if random.random() < 0.5:
        rows = [
            [labels[goods.index(good)] for good in goods if good in pair] + [v] for pair, v in table.items()
        ]
        rows = [["i", "j", "value"]] * titled + random.sample(rows, len(rows))
        found.answers |= {"layout": "rows", "header": titled}
    else:
        half = random.random() < 0.3 and titled
        rows = [
            ["" if half and a >= b else table.get(frozenset((x, y)), 0) for b, y in enumerate(goods)]
            for a, x in enumerate(goods)
        ]
        rows = (
            [["", *labels], *([label, *row] for label, row in zip(labels, rows, strict=True))]
            if titled
            else rows
        )
        found.answers |= {"layout": "pairs", "header": titled}
    return sheet(random, found, rows, [])


def grid(random):
    """The quantities of one type down the side, and those of another along the top."""
    draw, goods = numbers(random), random.choice(GOODS)[:2]
    down, along = (range(random.randint(2, 4)) for _ in goods)
    table = {(a, b): draw() if a or b else 0 for a in down for b in along}
    corner = random.choice(["\\".join(goods), " / ".join(goods), ""])
    rows = [[corner, *map(str, along)], *([str(a), *(table[a, b] for b in along)] for a in down)]
    return sheet(random, Rendering([table], goods, {}, {"layout": "grid"}), rows, [])


def tree(random):
    """JSON, keyed by bidder and by bundle or good, or as records."""
    draw, count, additive = numbers(random), random.randint(1, 4), random.random() < 0.4
    goods = random.choice(GOODS)[: random.randint(2, 3)]
    found = Rendering([], goods, {"additive": additive}, {"totals": "none"}, random.choice(BIDDERS)[:count])
    spelt, listed = spelling(random, goods, found), subsets(goods)[1 : 1 + len(goods) if additive else None]
    bids = [{bundle: draw() for bundle in random.sample(listed, len(listed))} for _ in range(count)]
    found.tables = [
        {b: own.get(b) or sum(own[frozenset([good])] for good in b) for b in subsets(goods)} for own in bids
    ]
    keyed = {
        name: {spelt(b): v for b, v in own.items()} for name, own in zip(found.bidders, bids, strict=True)
    }
    key = found.answers["bidder_column"] = random.choice(["bidder", "buyer", "firm", "who"])
    document = random.choice(
        [
            keyed,
            {"bidders": keyed, "round": 3},
            {"bidders": [{"name": name, "values": own} for name, own in keyed.items()]},
            [
                {key: name, "bundle": bundle, "value": v}
                for name, own in keyed.items()
                for bundle, v in own.items()
            ],
        ]
    )
    found.bidders = found.bidders if count > 1 else None
    found.data = json.dumps(document, indent=random.choice([None, 2])).encode()
    return found


def sheet(random, found, rows, above):
    """The rows in a workbook, or as text with any separator, and with or without marks between thousands."""
    if not above and len(rows[0]) > 1 and random.random() < 0.15:
        above = [[random.choice(["Bids:", "Spring sale", "Values of the bidders", "Round 2"])]]
    found.answers.setdefault("transpose", found.options.get("transpose", False))
    if random.random() < 0.05:
        book = openpyxl.Workbook()
        for row in (*above, *rows):
            book.active.append([None if cell == "" else cell for cell in row])
        book.save(stream := io.BytesIO())
        found.data = stream.getvalue()
        return found
    blanks = any(cell == "" for row in rows for cell in row)
    separator = random.choice([mark for mark in SEPARATORS if mark != " " or not blanks])
    single = len(rows[0]) == 1
    separator = "," if single else separator  # a spreadsheet then quotes a number that holds a comma
    group = random.choice(["", "", "", ",", ".", " "])
    if (group, separator) == (".", ",") or (group == separator == " "):  # nobody writes these
        group = ""
    found.answers |= {
        "format": "csv",
        "separator": "none" if single else SEPARATORS[separator],
        "decimal": "comma" if group == "." else "point",
    }
    writer = csv.writer(
        text := io.StringIO(), delimiter=separator, lineterminator=random.choice(["\n", "\r\n"])
    )
    writer.writerows(
        [f"{cell:,}".replace(",", group) if type(cell) is int else cell for cell in row]
        for row in (*above, *rows)
    )
    found.data = text.getvalue().encode(random.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16"]))
    return found


def render(random):
    return random.choice([matrix, matrix, matrix, long_table, long_table, column, pairs, grid, tree])(random)
