"""The commands for summaries, investments and drills with an approved plan."""

import csv
import json

import pytest


@pytest.mark.parametrize(
    ("kind", "words"),
    [("summary", "Trains turn back at Łódź."), ("orders", "Turn into 2"), ("svg", "2 of 2 cut")],
)
def test_a_plan_is_exported_for_people(turnback, folder, kind, words):
    assert turnback(f"export line blocked known.json --to {kind} -o out").code == 0
    assert words in (folder / "out").read_text(encoding="utf-8")


def test_turning_places_are_ranked(turnback, folder, edit):
    edit("line/stations.csv", "2,2,yes,no", "2,2,no,no")
    (folder / "often.csv").write_text("from,to,per_year,start\nB,C,3,07:55\n")
    code, out, _ = turnback("invest line --turning-places --frequencies often.csv -o gains")
    with (folder / "gains" / "gains.csv").open(encoding="utf-8-sig") as file:
        [row] = csv.DictReader(file)
    assert (code, row["name"], float(row["cost"])) == (0, "Łódź", 3 * 200) and "Łódź" in out


def test_a_drill_is_made_with_a_script_and_an_approved_plan(turnback, folder):
    (folder / "script.txt").write_text("08:05 Phase: Stabilise\n")
    how = "--approved known.json --script script.txt --marking"
    assert turnback(f"drill make line blocked {how} -o drill.json").code == 0
    drill = json.loads((folder / "drill.json").read_text(encoding="utf-8"))
    assert (drill["format"], drill["approved"][0]["into"]) == (2, "2")
    code, out, _ = turnback("drill run drill.json --network line")
    assert code == 0 and "Against the approved plan: 0 points." in out
    assert "Less 10 points for leaving 1 stranded." in out
