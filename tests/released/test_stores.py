"""Stores that releases wrote open whole. Never change a dump: add one for each new version."""

import io
import json
import sqlite3
import zlib
from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from zipfile import ZipFile

import pytest

from app import main
from solver import Scenario, check_plan, debrief_drill, list_saved, read_network, read_saved
from solver.io import network_tables, plan_to_json
from solver.store import CaseContent, CaseStore, Database, NetworkStore
from solver.workflows.training.store import TrainingStore
from tests.released.losses import losses, table_losses


def restore(version, connection):
    dump = Path(__file__).with_name(f"store-{version}.sql")
    connection.executescript(dump.read_text(encoding="utf-8"))


def opened(version, folder):
    with closing(sqlite3.connect(folder / "turnback.sqlite3")) as connection:
        restore(version, connection)
    return Database(folder)


def rows(table):
    """As the release wrote them, before any migration."""
    with closing(sqlite3.connect(":memory:")) as connection:
        restore(3, connection)
        connection.row_factory = sqlite3.Row
        found = connection.execute(f"SELECT * FROM {table} ORDER BY rowid").fetchall()
    assert found
    return found


@pytest.fixture
def database(tmp_path):
    return opened(3, tmp_path)


def test_a_store_of_version_1_opens_whole_and_takes_cases(tmp_path):
    CaseStore(opened(1, tmp_path)).add("First", CaseContent("0" * 32, Scenario()))
    network = read_saved("First", tmp_path).network
    assert network.name == "Toy line"
    assert network_tables(network) == network_tables(read_network("toy"))


def test_every_version_of_a_network_keeps_its_tables_and_report(database):
    store = NetworkStore(database)
    assert [saved.name for saved in store.latest()] == ["Shuttle Ø", "Toy line"]
    for row in rows("network_versions"):
        with ZipFile(io.BytesIO(row["tables"])) as archive:
            files = {name: archive.read(name).decode() for name in archive.namelist()}
        assert table_losses(files, store.network(row["key"])) == []
        assert store.report(row["key"]) == json.loads(row["report"])
        assert store.find(row["key"]).saved_at.isoformat() == row["saved_at"]


def test_every_case_and_draft_keeps_its_scenario_plan_and_view(database):
    for row in rows("cases"):
        content = CaseStore(database).content(row["key"])
        assert (content.network, content.view) == (row["network"], json.loads(row["view"]))
        assert losses(json.loads(row["scenario"]), content.scenario.to_dict()) == []
        plan = row["plan"] and json.loads(zlib.decompress(row["plan"]))
        assert losses(plan, content.plan and json.loads(plan_to_json(content.plan))) == []


def test_saved_cases_are_listed_and_their_plans_still_pass_the_checker(database, tmp_path):
    named = [row for row in rows("cases") if row["name"]]
    assert {(each.key, each.name, each.revision, each.cost) for each in list_saved(tmp_path)} == {
        (row["key"], row["name"], row["revision"], row["cost"]) for row in named
    }
    for row in (row for row in named if row["plan"]):
        verdict = check_plan(*read_saved(row["name"], tmp_path))
        assert (verdict.violations, verdict.objective) == ((), pytest.approx(row["cost"]))


def test_drills_keep_their_content_their_key_and_the_optimiser_s_orders(database):
    store = TrainingStore(database)
    assert [saved.drill.name for saved in store.listed_drills()] == ["Tuesday"]
    for row in rows("drills"):
        saved = store.drill(row["key"])
        assert losses(json.loads(row["drill"]), saved.drill.to_dict()) == []
        orders = row["optimiser"] and json.loads(row["optimiser"])["orders"]
        assert orders == (saved.optimiser and [order.to_dict() for order in saved.optimiser])
        # A new attempt joins its class's drill by this key.
        assert store.add_drill(saved.network, saved.drill) == row["key"]


def test_a_class_keeps_its_links_and_its_results(database, tmp_path, capsys):
    store, [row] = TrainingStore(database), rows("classes")
    joined = store.class_to_join(row["key"])
    assert joined == store.class_to_watch(row["secret"])
    assert (joined.name, joined.drill) == ("Spring class", row["drill"])
    assert [saved.trainee for saved in store.attempts(joined)] == ["Zoë", "Sam"]
    assert main(["drill", "results", row["secret"], "--data-dir", str(tmp_path)]) == 0
    assert "Zoë" in capsys.readouterr().out


def test_attempts_keep_their_clock_orders_and_hints(database):
    for row in rows("attempts"):
        saved = TrainingStore(database).attempt(row["key"])
        assert (saved.drill, saved.cost) == (row["drill"], row["cost"])
        assert saved.started_at.isoformat() == row["started_at"]
        state = json.dumps(asdict(saved.attempt), default=lambda order: order.to_dict())
        assert losses(json.loads(row["state"]), json.loads(state)) == []


def test_a_finished_attempt_is_debriefed_at_the_cost_that_was_saved(database):
    store = TrainingStore(database)
    [finished] = [store.attempt(row["key"]) for row in rows("attempts") if row["cost"]]
    saved = store.drill(finished.drill)
    network = NetworkStore(database).network(saved.network)
    debrief = debrief_drill(network, saved.drill, finished.attempt.orders, saved.optimiser)
    assert debrief.own.figures.cost == pytest.approx(finished.cost)
