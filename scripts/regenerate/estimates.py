"""Sample the sizes that polysub quotes when it refuses seven goods, and five and six goods as a check."""

import json
from pathlib import Path

from polysub.geometry.search import estimate
from polysub.runtime.files import write_atomically

WALKS, SEED = 20_000, 1

if __name__ == "__main__":
    problems = [(5, 4), (6, 5), (7, 3), (7, 4), (7, 5), (7, 6)]
    estimates = [estimate.sample_size(goods, level, WALKS, SEED) for goods, level in problems]
    text = json.dumps({"format": estimate.FORMAT, "estimates": estimates}, indent=1) + "\n"
    write_atomically(Path(estimate.__file__).with_name(estimate.STORED), text)
    print(text)
