"""Two ways to refine a cone, which share no code so that each checks the other.

``cdd_engine`` runs on pycddlib. ``compiled_engine`` runs the kernels of ``compiled_search`` over
``double_description``.
"""
