import pytest

from solver.io import read_network


@pytest.fixture(scope="session")
def limburg():
    return read_network("limburg")
