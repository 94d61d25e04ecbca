"""The tests of a valuation.

``substitutes`` gives the verdict with its evidence, on the kernels in ``loops``. ``levels`` tests and extends
one level at a time.
"""
