"""Buyers at prices: ``demands``, optimal ``allocations``, Walrasian ``equilibria``, VCG ``payments`` and
ascending ``auctions``. A ``market`` is their input, checked against the ``limits``.

Substitutes of every family are asked as ``bidders``, and trade along ``chains``, in the kernels of ``loops``.
Other buyers are held as tables, and ``pricing`` finds their prices by the ``simplex`` method, or the proof
that there are none.
"""
