"""The machinery below every topic. It knows nothing of valuations.

``files`` writes atomically, and ``progress`` is how a long job reports. ``compiling`` is the one way to
numba, and ``cache`` keeps what it compiled. ``kernels`` runs one loop either compiled or on big integers.
Work is shared among ``threads``, local ``processes`` or a Dask ``cluster``.
"""
