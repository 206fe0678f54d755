import pytest

from app import main
from solver import InputError, list_saved, read_saved
from solver.io import plan_to_dict
from solver.store import CaseContent, CaseStore, Database, NetworkStore
from solver.store import cases as module
from tests.railways import make_plan, railway, scenario, train

NETWORK = railway("AB", train("1", "A 08:00, B 08:05"))
CASE = scenario(weights={"cancel": 7})
PLAN = make_plan(NETWORK, CASE)


@pytest.fixture
def content(tmp_path):
    key = NetworkStore(Database(tmp_path)).add("Line", NETWORK, {})
    return CaseContent(key, CASE, PLAN, {"chart": "map"})


@pytest.fixture
def store(tmp_path):
    return CaseStore(Database(tmp_path))


def test_a_case_comes_back_whole_under_any_name(store, content, tmp_path):
    name = "<b>Plan'); DROP TABLE cases; -- Ø"
    key = store.add(name, content).key
    again = CaseStore(Database(tmp_path)).content(key)
    assert (again.scenario, again.view) == (CASE, {"chart": "map"})
    assert plan_to_dict(read_saved(name.upper(), tmp_path).plan) == plan_to_dict(PLAN)


def test_no_save_overwrites_what_its_user_has_not_seen(store, content):
    saved = store.add("Morning", content)
    with pytest.raises(InputError, match="“Morning” is saved already"):
        store.add(" morning ", content)
    assert store.update(saved.key, 1, content._replace(plan=None)).cost is None
    with pytest.raises(InputError, match="saved from another tab"):
        store.update(saved.key, 1, content)
    assert store.content(saved.key).plan is None


def test_drafts_are_not_listed_and_only_they_make_way(store, content, monkeypatch):
    monkeypatch.setattr(module, "DRAFTS_KEPT", 2)
    store.add("Kept", content)
    for key in "abc":
        store.keep_draft(key, content)
    assert [store.content(key) is not None for key in "abc"] == [False, True, True]
    assert [each.name for each in store.listed()] == ["Kept"]


def test_a_network_is_not_deleted_from_under_a_saved_case(store, content, tmp_path):
    networks, saved = NetworkStore(Database(tmp_path)), store.add("Morning", content)
    with pytest.raises(InputError, match="network of the saved “Morning”"):
        networks.delete(content.network)
    store.delete(saved.key)
    networks.delete(content.network)
    assert networks.latest() == []


def test_the_command_lists_cases_and_writes_files_that_check(store, content, tmp_path, capsys):
    store.add("Morning", content)
    where, out = ["--data-dir", str(tmp_path)], tmp_path / "out"
    assert main(["saved", *where]) == 0
    assert list_saved(tmp_path)[0].key in capsys.readouterr().out
    assert main(["saved", "Morning", "-o", str(out), *where]) == 0
    files = (str(out / name) for name in ("network", "scenario.json", "plan.json"))
    assert main(["check", *files]) == 0
    assert main(["saved", "Morning", "-o", str(out), *where]) == 2
    assert main(["saved", "Evening", "-o", str(tmp_path / "other"), *where]) == 2
