"""What is classified: coordinates, three-term relations among them, and a group.

``relations`` defines relations and signatures, and lists the relations of boxes and of levels. ``groups``
finds and enumerates permutations. ``system`` is the public type, and ``symmetry`` its action on signatures.
``checking`` tests what a caller says of a system.
"""
