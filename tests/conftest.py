import pytest

from solver.io import read_network

pytest_plugins = ["tests.dashboard.fixtures"]


@pytest.hookimpl(tryfirst=True)  # before `-m` selects
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(autouse=True)
def data_folder(monkeypatch, tmp_path_factory):
    """No test touches the user's own saved networks."""
    monkeypatch.setenv("TURNBACK_DATA_DIR", str(tmp_path_factory.getbasetemp() / "data"))


@pytest.fixture(scope="session")
def limburg():
    return read_network("limburg")
