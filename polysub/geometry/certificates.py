"""Certificates that ``polysub.verify`` checks. docs/certificates.md specifies them."""

import json
from typing import Any

from polysub.files import FilePath, write_atomically


def certificate_text(certificate: dict[str, Any]) -> str:
    """Compact JSON with one top-level key a line, so that the claims can be read at the head of the file."""
    lines = (
        f"{json.dumps(key)}:{json.dumps(value, separators=(',', ':'))}" for key, value in certificate.items()
    )
    return "{" + ",\n".join(lines) + "}\n"


def write_certificate(certificate: dict[str, Any], path: FilePath) -> None:
    """Save a certificate atomically."""
    write_atomically(path, certificate_text(certificate))
