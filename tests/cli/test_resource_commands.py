"""From generated tables to a solved, checked and exported plan, and the benchmark's bookkeeping."""

import json

import openpyxl

from app import main
from benchmarks import resources as benchmark
from benchmarks.resource_cases import limburg_shortages
from benchmarks.resource_tables import tables
from solver import read_network, write_network, write_scenario
from solver.model.assumed.stock import units_needed
from tests.engines.stock.shuttles import shuttle
from tests.pipeline.test_uncovered_trips import stuck_at_a_halt
from tests.railways import delay, scenario


def test_a_planner_edits_the_generated_stock_and_gets_a_plan(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_network(shuttle(), "bare")
    assert main(["resources", "bare", "-o", "bare"]) == 2
    assert main(["resources", "bare", "-o", "full"]) == 0
    assert "Rolling stock (assumed): 2 units of 1 type." in capsys.readouterr().out
    assert read_network("full").crew.assumed

    (tmp_path / "full" / "inventories.csv").write_text("station,type,start\nA,SPR,0\n")
    assert main(["check", "full"]) == 2
    assert "compositions.csv, row 2 (1 from A): needs 1" in capsys.readouterr().err
    (tmp_path / "full" / "inventories.csv").write_text("station,type,start\nA,SPR,1\n")

    late = scenario(delay("2", "C", 20, "08:20"), resources=["stock", "crew"])
    write_scenario(late, "late.json")
    assert main(["solve", "full", "late.json", "-o", "plan.json", "--work-limit", "1"]) == 0
    printed = capsys.readouterr().out
    assert "2 trips cancelled for want of stock: 3 A–C, 4 C–A" in printed
    assert "duties changed" in printed
    assert main(["check", "full", "late.json", "plan.json"]) == 0

    assert main(["export", "full", "late.json", "plan.json", "--to", "xlsx", "-o", "p.xlsx"]) == 0
    book = openpyxl.load_workbook("p.xlsx")
    assert [row[0] for row in book["compositions"].values] == ["train", "1", "2"]
    assert {row[1] for row in book["duties"].values} == {"train", "1", "2"}
    assert "3 A – C (no stock), 4 C – A (no stock)" in [row[6] for row in book["iterations"].values]

    plan = json.loads((tmp_path / "plan.json").read_text())
    plan["compositions"]["2"][0]["units"] *= 2
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    capsys.readouterr()
    assert main(["check", "full", "late.json", "plan.json"]) == 1
    assert "inventory: train 2 needs 1 of type SPR at C" in capsys.readouterr().out


def test_the_benchmark_has_each_of_the_papers_instances_once():
    starts = [f"{7 + step // 6:02}:{step % 6}0" for step in range(61)]
    every = list(benchmark.instances(starts, "general", 30))
    assert len(every) == len(set(every)) == 976
    assert len({instance[:3] for instance in every[:16]}) == 16


def test_the_benchmarks_tables_count_a_failure_against_the_targets():
    first = [(1, stage, 1.0, False) for stage in ("timetable", "stock", "crew")]
    again = [(2, "timetable", 1.0, False), (2, "stock", 1.0, False), (2, "crew", 0.0, True)]
    cancelled = {"track": (4, 60), "stock": (0, 0), "crew": (1, 20)}
    case = {"place": "A–B", "kind": "complete", "minutes": 60, "variant": "general", "seconds": 5}
    solved = case | {"problem": None, "cancelled": cancelled}
    results = [
        solved | {"steps": first},
        solved | {"steps": first + again},
        case | {"problem": "x"},
    ]
    text = tables(results, 4)
    assert "| complete | 1 | 0 (0%) | 1 (33%) |\n| complete | 2 | 2 (67%) | 2 (67%) |" in text
    assert "3 of 4 instances run; 2 feasible" in text and "two iterations: 66.7%" in text


def test_every_output_says_that_a_plan_is_incomplete(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    network, case = stuck_at_a_halt()
    write_network(network, "line")
    write_scenario(case, "held.json")
    files = ["line", "held.json", "plan.json"]
    for command in (["solve", *files[:2], "-o", files[2], "--work-limit", "1"], ["check", *files]):
        assert main(command) == 0
        printed = capsys.readouterr().out
        assert "It is incomplete: 1 trip has no driver." in printed
        assert "at 09:11: no driver, and the train is under way" in printed
    plan = json.loads((tmp_path / "plan.json").read_text())
    trip = {"train": "1", "from": "B", "to": "C", "want": "crew", "reason": "under_way"}
    assert (plan["status"], plan["uncovered"]) == ("incomplete", [trip])

    for kind in ("csv", "xlsx", "html", "gtfs-rt"):
        assert main(["export", *files, "--to", kind, "-o", f"plan.{kind}"]) == 0
        assert "warning: The plan is incomplete" in capsys.readouterr().err
    rows = (tmp_path / "plan.csv").read_text(encoding="utf-8-sig").splitlines()
    assert [row.rpartition(",")[2] for row in rows] == ["uncovered", "", "no driver", ""]
    book = openpyxl.load_workbook("plan.xlsx")
    assert [row[5] for row in book["uncovered"].values] == ["has", "no driver"]
    assert "at 09:11: no driver" in (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert main(["duties", *files]) == 0
    assert "1 trip has no driver" in capsys.readouterr().out


def test_the_benchmarks_shortages_have_no_unit_to_spare():
    own, single, *_ = limburg_shortages()
    for network in (own.read(), single.read()):
        held = {key: inventory.start for key, inventory in network.stock.inventories.items()}
        assert held == units_needed(network, network.stock)
    assert {len(one.units) for row in network.stock.compositions.values() for one in row} == {1}
