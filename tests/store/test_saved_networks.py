from concurrent.futures import ThreadPoolExecutor

import pytest

from solver.io import network_tables
from solver.model.errors import InputError
from solver.store import Database, NetworkStore
from tests.railways import railway, train

DOUBLE = railway("AB", train("1", "A 08:00, B 08:05"), turn_time=420)
SINGLE = railway("AB", train("1", "A 08:00, B 08:05"), tracks=1)
REPORT = {"source": "Ünïcode", "notes": []}


@pytest.fixture
def store(tmp_path):
    return NetworkStore(Database(tmp_path))


def test_a_network_and_its_report_outlast_the_process(store, tmp_path):
    key = store.add("  North/South:  line ", DOUBLE, REPORT)
    later = NetworkStore(Database(tmp_path))
    [saved] = later.latest()
    assert (saved.key, saved.name, saved.stations, saved.trains) == (key, "North/South: line", 2, 1)
    assert later.network(key).name == "North/South: line"
    assert network_tables(later.network(key)) == network_tables(DOUBLE)
    assert later.report(key) == REPORT


def test_a_change_gets_a_new_key_and_the_old_key_keeps_its_content(store):
    old = store.add("Line", DOUBLE, REPORT, "wanted")
    new = store.update(old, SINGLE, REPORT, "wanted")
    assert old == "wanted" != new
    assert [saved.key for saved in store.latest()] == [new]
    assert [store.network(key).sections[0].tracks for key in (old, new)] == [2, 1]


@pytest.mark.parametrize(
    ("name", "words"), [("LINE ", "already"), (" ", "1 to 80"), ("x" * 81, "80")]
)
def test_a_name_that_is_taken_or_unusable_is_refused(store, name, words):
    store.add("Line", DOUBLE, REPORT)
    other = store.add("Other", DOUBLE, REPORT)
    with pytest.raises(InputError, match=words):
        store.add(name, SINGLE, REPORT)
    with pytest.raises(InputError, match=words):
        store.rename(other, name)
    assert [saved.name for saved in store.latest()] == ["Line", "Other"]


def test_renaming_keeps_the_key_and_may_change_only_the_case(store):
    key = store.add("line", DOUBLE, REPORT)
    store.rename(key, "Line")
    assert store.find(key).name == "Line"


def test_deleting_takes_every_version_but_none_that_was_not_seen(store):
    old = store.add("Line", DOUBLE, REPORT)
    new = store.update(old, SINGLE, REPORT)
    with pytest.raises(InputError, match="saved from another tab"):
        store.delete(old)
    store.delete(new)
    assert (store.latest(), store.network(old), store.report(new)) == ([], None, None)
    with pytest.raises(InputError, match="was deleted"):
        store.update(new, DOUBLE, REPORT)


def test_of_threads_that_save_over_one_version_exactly_one_succeeds(store):
    with ThreadPoolExecutor(8) as threads:
        keys = list(threads.map(lambda name: store.add(name, DOUBLE, REPORT), "ABCDEFGH"))
        tries = [threads.submit(store.update, keys[0], SINGLE, REPORT) for _ in range(8)]
    assert sorted(type(each.exception()).__name__ for each in tries) == [
        *["InputError"] * 7,
        "NoneType",
    ]
    assert [saved.name for saved in store.latest()] == list("ABCDEFGH")
