import pytest

from tests.io.small_network import content, read


@pytest.fixture
def clean(tmp_path_factory):
    """What the small network holds when its tables are spotless."""
    return content(read(tmp_path_factory.mktemp("clean")))
