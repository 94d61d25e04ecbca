"""The polyhedra of substitute valuations (section 3 of the paper).

``triples`` and ``symmetry`` define signatures. ``span``, ``backend`` and ``cone`` are exact polyhedral
algebra. ``search`` drives the classification through ``shards``, ``workers`` and ``checkpoint``, and each
shard runs on ``cdd_engine`` or ``compiled_engine``. ``polyhedron``, ``classification`` and ``cell`` are
the results.
"""

from polysub.geometry.cases import Case
from polysub.geometry.cell import Location, locate
from polysub.geometry.certificates import cell_certificate, classification_certificate, write_certificate
from polysub.geometry.classification import Classification, Orbit
from polysub.geometry.polyhedron import Polyhedron
from polysub.geometry.search import classify
from polysub.geometry.storage import load_classification

__all__ = [
    "Case",
    "Classification",
    "Location",
    "Orbit",
    "Polyhedron",
    "cell_certificate",
    "classification_certificate",
    "classify",
    "load_classification",
    "locate",
    "write_certificate",
]
