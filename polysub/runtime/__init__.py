"""The machinery below every topic. It knows nothing of valuations.

``files`` writes atomically, and ``progress`` is how a long job reports. ``compiling`` is the one way to
numba, and ``cache`` keeps what it compiled. ``kernels`` runs one loop either compiled or on big integers.
``cdd_backend`` is the one way to pycddlib.
``workers`` run independent tasks: on ``threads``, in local ``processes`` or on a Dask ``cluster``.
"""
