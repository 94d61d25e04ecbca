"""What is run from a clone, as ``python -m scripts.FOLDER.NAME``, and does not ship in the package."""
