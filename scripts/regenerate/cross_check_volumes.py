"""Compare every stored weight of the volume distribution with the volume that Normaliz finds.

Normaliz (Debian's normaliz-bin) is given only a polyhedron's conditions, written here from the definitions.
So it shares neither the rays, nor the triangulation, nor the lattice.

Usage: python -m scripts.regenerate.cross_check_volumes
"""

import re
import subprocess
from collections import Counter
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from tempfile import TemporaryDirectory

from polysub.generation.volume import MOST_GOODS, simplices


def stored_volumes(goods: int) -> dict[str, Fraction]:
    """For each stored orbit, the weight of one of its polyhedra."""
    volumes: dict[str, Fraction] = {}
    for cone in simplices(goods):
        volumes[cone.signature] = volumes.get(cone.signature, 0) + cone.weight / cone.orbit_size
    return volumes


def normaliz_volume(goods: int, signature: str) -> Fraction:
    """The multiplicity of a polyhedron whose signature has no 0, graded by v(all)."""
    bundles = sorted(range(1 << goods), key=int.bit_count)

    def outside(size: int) -> list[tuple[int, ...]]:
        bits = [1 << bit for bit in range(goods)]
        return [(a, *more) for a in bundles for more in combinations(bits, size) if not a & sum(more)]

    def row(plus: tuple[int, ...], minus: tuple[int, ...]) -> str:
        counts = Counter(plus)
        counts.subtract(minus)
        return " ".join(str(counts[bundle]) for bundle in range(1, 1 << goods))

    inequalities = [row((a | i,), (a,)) for a, i in outside(1)]
    inequalities += [row((a | i, a | j), (a | i | j, a)) for a, i, j in outside(2)]
    equations = []
    for digit, (a, i, j, k) in zip(signature, outside(3), strict=True):
        terms = [(a | i | j, a | k), (a | i | k, a | j), (a | j | k, a | i)]
        smaller = terms.pop(int(digit) - 1)
        equations.append(row(*terms))
        inequalities.append(row(terms[0], smaller))
    lines = [f"amb_space {len(bundles) - 1}", f"inequalities {len(inequalities)}", *inequalities]
    lines += [f"equations {len(equations)}", *equations, "grading", row((bundles[-1],), ()), "Multiplicity"]
    with TemporaryDirectory() as folder:
        Path(folder, "cone.in").write_text("\n".join(lines) + "\n")
        subprocess.run(["normaliz", "-x=1", "cone"], cwd=folder, check=True)
        return Fraction(re.findall(r"multiplicity = (\S+)", Path(folder, "cone.out").read_text())[0])


def main() -> None:
    for goods in range(1, MOST_GOODS + 1):
        stored = stored_volumes(goods)
        for signature, volume in stored.items():
            if (theirs := normaliz_volume(goods, signature)) != volume:
                raise SystemExit(f"{signature}: the stored volume is {volume}, and Normaliz finds {theirs}")
        print(f"K = {goods}: all {len(stored)} volumes are equal.", flush=True)


if __name__ == "__main__":
    main()
