"""One polyhedron at a time.

``triples`` and ``symmetry`` define signatures. ``span``, ``backend`` and ``cone`` are exact polyhedral
algebra, and ``branching`` cuts a cone by S3. ``polyhedron`` is the public type, which ``conditions`` and
``cases`` describe in the paper's words. ``cell`` finds the polyhedra around a valuation.
"""
