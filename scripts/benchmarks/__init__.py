"""The measurements and samples behind the manual's figures."""
