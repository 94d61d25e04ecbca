"""The branch trees that prove a classification complete (docs/reference/certificates.md).

pycddlib's rays say which rows hold at a node. A row is derived only if some leaf needs it, and then at the
highest node where it holds, so that all the leaves below share the derivation.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from polysub.errors import InputError
from polysub.geometry.polyhedra.cone import Cone, free_coordinates
from polysub.geometry.proofs.multipliers import Residues
from polysub.geometry.systems import symmetry
from polysub.geometry.systems.relations import Form, evaluate, signature_of
from polysub.geometry.systems.system import System
from polysub.verify import verifier


class _Node:
    """A closed cone, the rows that hold on it, and the derivations made for it so far."""

    def __init__(self, stage: "Stage", parent: "_Node | None", cone: Cone, given: Iterable[int]) -> None:
        self.parent, self.cone = parent, cone
        self.known = set(given)
        self.steps: list[list[int]] = []
        self.holding: set[int] = self.known | (parent.holding if parent else set())
        self.holding.update(
            [r for r, form in stage.forms.items() if r not in self.holding and self._holds(form)]
        )
        self._residues: Residues = parent._residues if parent else stage.residues
        self._inequalities: list[int] = [*(parent._inequalities if parent else ()), *sorted(self.known)]
        for row in sorted(self.known):
            if row ^ 1 in self.known:
                self._residues = self._residues.modulo(row)
        # Inequalities can force an equality that was never given. Its reverse needs a derivation of its own.
        self._forced: dict[int, list[int]] = {}
        for row in self._inequalities:
            if row ^ 1 in self.holding and not self._residues.vanishes(row):
                self._forced[row ^ 1] = self._residues.derivation(row ^ 1, self._inequalities)
                self._residues = self._residues.modulo(row)

    def _holds(self, form: Form) -> bool:
        return all(evaluate(form, ray) >= 0 for ray in self.cone.rays) and not any(
            evaluate(form, line) for line in self.cone.lines
        )

    def learn(self, row: int) -> None:
        """Make a row that holds here known to the verifier by the time it has read this node."""
        if row in self.known:
            return
        if self.parent and row in self.parent.holding:
            self.parent.learn(row)
        else:
            step = self._forced.get(row) or self._residues.derivation(row, self._inequalities)
            both = row not in self._forced and self._residues.vanishes(row)
            for used in step[2::2]:
                self.learn(used)
                if both:
                    self.learn(used ^ 1)
            self.steps.append(step)
            if both:
                self.known.add(row ^ 1)
        self.known.add(row)


class Stage:
    """The trees that lead from the cones of the stage before into the relabellings of ``targets``.

    ``whole`` and ``group`` are the last stage and its group, as the verifier reads them.
    """

    def __init__(
        self, system: System, targets: Sequence[str], whole: verifier.System, group: verifier.Relabellings
    ) -> None:
        self._system, self._triples, self._whole, self._group = system, system.relations, whole, group
        self._targets, later = targets, range(6 * len(system.relations), 6 * len(whole.relations))
        self.forms = {r: form for r, form in enumerate(whole.rows) if r not in later}
        # Every row vanishes on the trivial directions, so a relation on the free bundles holds everywhere.
        free = set(free_coordinates(system))
        self.residues = Residues(
            [
                {b: weight for b, weight in verifier.form(form).items() if b in free} | {~r: 1}
                for r, form in enumerate(whole.rows)
            ]
        )
        # A leaf needs the last of the rows that have the same two terms, which may belong to a later stage.
        lasts = (next(iter(group.values()))[r] for r in list(self.forms))
        self.forms |= {r: whole.rows[r] for last in lasts for r in (last, last ^ 1)}
        # If v is A ↦ w(π(A)), then the inverse of π leads from v back to w.
        maps = symmetry.group(system).tolist()
        inverses = [(np.argsort(each) + 1).tolist() for each in maps]
        self._leaves: dict[str, dict[str, Any]] = {}
        for index, target in enumerate(targets):
            images = symmetry.images(system, target)
            for _, image, inverse in sorted(zip(maps, images, inverses, strict=True)):
                self._leaves.setdefault(image, {"inside": index, "permutation": inverse})
        self._images = symmetry.stack(self._leaves, len(self._triples))

    def tree(self, signature: str) -> dict[str, Any]:
        """The tree for one target of the stage before."""
        given = self._whole.given & self.forms.keys()
        cone = Cone.of_signature(self._system, signature).cut((), (self.forms[r] for r in sorted(given)))
        return self._subtree(_Node(self, None, cone, verifier.rows_of(self._whole, signature) | given), ())

    def _subtree(self, node: _Node, strict: tuple[int, ...]) -> dict[str, Any]:
        for row in strict:
            if row ^ 1 in node.holding:
                node.learn(row ^ 1)
                return {"derive": node.steps, "empty": row}
        for triple in range(len(self._triples)):
            branches = [
                [[6 * triple + row for row in rows] for rows in branch] for branch in verifier.BRANCHES
            ]
            if not any(node.holding.issuperset(given) for given, _ in branches):
                children = [
                    self._subtree(self._child(node, given), (*strict, *positive[:1]))
                    for given, positive in branches
                ]
                return {"derive": node.steps, "branch": triple, "children": children}
        leaf = self._leaves[self._image_holding(signature_of(node.cone.interior, self._triples))]
        table = self._group[tuple(leaf["permutation"])]
        for row in sorted(table[r] for r in verifier.rows_of(self._whole, self._targets[leaf["inside"]])):
            node.learn(row)
        return {"derive": node.steps, **leaf}

    def _child(self, node: _Node, given: list[int]) -> _Node:
        equalities = [self.forms[row] for row in given if row ^ 1 in given]
        inequalities = [self.forms[row] for row in given if row ^ 1 not in given]
        return _Node(self, node, node.cone.cut(equalities[:1], inequalities[:1]), given)

    def _image_holding(self, signature: str) -> str:
        if signature in self._leaves:
            return signature
        agreeing = symmetry.holding(self._images, signature)
        if not len(agreeing):
            raise InputError(f"the classification is incomplete: no polyhedron in it holds {signature}")
        return symmetry.to_signatures(agreeing[:1])[0]
