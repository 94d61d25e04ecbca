"""The checker of certificates. It is the one file ``verifier.py``, which also runs alone on bare Python."""

from .verifier import Rejected, Unreadable, load, verify

__all__ = ["Rejected", "Unreadable", "load", "verify"]
