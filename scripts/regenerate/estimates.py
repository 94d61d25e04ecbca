"""Sample the sizes that polysub quotes when it refuses a system, and some known ones as a check."""

import json
from math import factorial
from pathlib import Path

from polysub.geometry import System
from polysub.geometry.search import estimate
from polysub.runtime.files import write_atomically

WALKS, SEED = 5_000, 1
SYSTEMS = [
    *(System.substitutes(goods, level) for goods, level in [(5, 4), (6, 5), (7, 3), (7, 4), (7, 5), (7, 6)]),
    *(System.on_levels(goods, level) for goods, level in [(7, 3), (8, 3), (8, 4), (9, 3), (9, 4)]),
]

if __name__ == "__main__":
    estimates = [
        {**estimate.sample_size(each, WALKS, SEED), "maps": factorial(each.goods)} for each in SYSTEMS
    ]
    lines = ",\n".join(map(json.dumps, estimates))
    text = f'{{"format": "{estimate.FORMAT}", "estimates": [\n{lines}\n]}}\n'
    write_atomically(Path(estimate.__file__).with_name(estimate.STORED), text)
    print(text)
