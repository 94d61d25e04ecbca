"""One polyhedron at a time.

``span``, ``backend`` and ``cone`` are exact polyhedral algebra, and ``branching`` cuts a cone by relations.
``polyhedron`` is the public type, with its ``faces`` and the ``region`` that a caller's rows leave of it.
``conditions`` and ``cases`` describe it in the paper's words. ``tables`` turns valuations into coordinates,
and ``decomposition`` writes them as sums of rays.
"""
