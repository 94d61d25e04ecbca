from functools import cache

import pytest

import polysub


@pytest.fixture(scope="session")
def classified():
    return cache(polysub.classify)
