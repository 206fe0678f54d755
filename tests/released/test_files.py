"""Files that commit 35d10e0 wrote are read whole. Never change one: add files for a new format."""

import json
from pathlib import Path

import pytest

import solver
from tests.released.losses import losses, table_losses

FILES = Path(__file__).with_name("files-35d10e0")
CASES = ["blockage", "breakdown", "micro", "resources", "steered"]


def document(path):
    return json.loads(path.read_bytes())


@pytest.mark.parametrize("form", ["network", "network.xlsx"])
def test_a_network_keeps_every_cell(form):
    files = {path.name: path.read_text(encoding="utf-8") for path in FILES.glob("network/*.csv")}
    assert "timetable.csv" in files
    assert table_losses(files, solver.read_network(FILES / form)) == []


@pytest.mark.parametrize(
    ("name", "read", "write"),
    [
        *((f"{case}.scenario.json", "read_scenario", "write_scenario") for case in CASES),
        *((f"{case}.plan.json", "read_plan", "write_plan") for case in CASES),
        ("drill.json", "read_drill", "write_drill"),
        ("duration-model.json", "read_duration_model", "write_duration_model"),
    ],
)
def test_a_document_keeps_every_value(name, read, write, tmp_path):
    getattr(solver, write)(getattr(solver, read)(FILES / name), tmp_path / name)
    assert losses(document(FILES / name), document(tmp_path / name)) == []


@pytest.mark.parametrize("case", CASES)
def test_a_plan_still_passes_the_checker_at_its_cost(case):
    scenario = solver.read_scenario(FILES / f"{case}.scenario.json")
    plan = solver.read_plan(FILES / f"{case}.plan.json")
    verdict = solver.check_plan(solver.read_network(FILES / "network"), scenario, plan)
    assert (verdict.violations, verdict.objective) == ((), pytest.approx(plan.objective))


def test_orders_keep_every_value():
    orders = [order.to_dict() for order in solver.read_orders(FILES / "orders.json")]
    assert losses(document(FILES / "orders.json")["orders"], orders) == []


def test_a_duration_model_predicts_what_it_did():
    model = solver.read_duration_model(FILES / "duration-model.json")
    facts = solver.Facts(start=8 * 3600, weekend=False, cause="points")
    assert model.predict(facts).quantile(0.85) == pytest.approx(54.18, abs=0.01)
