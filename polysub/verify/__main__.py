"""``python -m polysub.verify FILE``."""

import sys

from .verifier import main

if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
