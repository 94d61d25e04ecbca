"""``python -m polysub``."""

from polysub.cli.main import main

if __name__ == "__main__":
    main()
