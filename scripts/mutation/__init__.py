"""Mutation testing of the code that checks evidence: ``python -m scripts.mutation``.

``mutants`` makes small faults. ``harmless.toml`` lists those that no test can catch, each with the reason.
"""
