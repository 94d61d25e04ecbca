"""The polyhedra of substitute valuations (section 3 of the paper).

``systems`` says what is classified. ``polyhedra`` has one polyhedron at a time, ``search`` finds all the
maximal ones, ``cell`` places a valuation among them, and ``proofs`` builds their certificates.
"""

from polysub.geometry.cell import Location, decompose, locate
from polysub.geometry.polyhedra.cases import Case
from polysub.geometry.polyhedra.faces import Face
from polysub.geometry.polyhedra.polyhedron import Polyhedron
from polysub.geometry.polyhedra.region import Region
from polysub.geometry.proofs.certificates import (
    cell_certificate,
    classification_certificate,
    write_certificate,
)
from polysub.geometry.search.classification import Classification, Orbit
from polysub.geometry.search.levels import classify
from polysub.geometry.search.storage import load_classification
from polysub.geometry.systems.system import System

__all__ = [
    "Case",
    "Classification",
    "Face",
    "Location",
    "Orbit",
    "Polyhedron",
    "Region",
    "System",
    "cell_certificate",
    "classification_certificate",
    "classify",
    "decompose",
    "load_classification",
    "locate",
    "write_certificate",
]
