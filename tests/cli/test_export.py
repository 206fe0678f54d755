import openpyxl
import pytest
from google.transit import gtfs_realtime_pb2

EXPORT = "export line blocked known.json"


def test_csv(turnback, folder):
    assert turnback(f"{EXPORT} --to csv -o p.csv") == (0, "Wrote the checked plan to p.csv.\n", "")
    lines = (folder / "p.csv").read_text(encoding="utf-8").splitlines()
    assert lines[2] == "1,L,IC,2,B,Łódź,yes,08:10:00,08:11:00,08:10:00,,0,,ends here,1,,,2,"


def test_excel(turnback, folder):
    assert turnback(f"{EXPORT} --to xlsx -o p.xlsx").code == 0
    assert dict(openpyxl.load_workbook(folder / "p.xlsx")["summary"].values)["Cost"] == 200


def test_gtfs_realtime_for_a_date(turnback, folder):
    code, _, err = turnback(f"{EXPORT} --to gtfs-rt -o p.pb --date 2026-02-03")
    feed = gtfs_realtime_pb2.FeedMessage.FromString((folder / "p.pb").read_bytes())
    assert (code, feed.entity[0].trip_update.trip.start_date) == (0, "20260203")
    assert "its own codes are used" in err


def test_a_train_without_a_trip_is_pointed_out(turnback, folder):
    (folder / "line/gtfs_feed.csv").write_text("date,timezone\n2026-02-03,UTC\n")
    (folder / "line/trains.csv").write_text(
        "train,line,category,next,trip_id\n1,L,IC,2,t\n2,L,IC,,\n"
    )
    code, _, err = turnback(f"{EXPORT} --to gtfs-rt -o p.pb")
    assert (code, err) == (0, "warning: left out for lack of a trip_id: train 2\n")


def test_a_plan_that_breaks_a_rule_is_not_written(turnback, edit, folder):
    edit("known.json", "08:50", "08:49")
    code, out, err = turnback(f"{EXPORT} --to csv -o p.csv")
    assert (code, out, (folder / "p.csv").exists()) == (1, "", False)
    assert "not_early: " in err


@pytest.mark.parametrize("name", ["known.json", "line/trains.csv", "line/scenarios/blocked.json"])
def test_an_input_is_never_overwritten(turnback, folder, name):
    before = (folder / name).read_bytes()
    code, _, err = turnback(f"{EXPORT} --to csv -o {name}")
    assert (code, (folder / name).read_bytes()) == (2, before)
    assert "is an input of this command" in err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--to pdf -o p.pdf", "invalid choice"),
        ("--to gtfs-rt -o p.pb --date 3/2/2026", "can be read in two ways"),
        ("--to gtfs-rt -o p.pb --date 1960-01-01", "is out of range"),
        ("--to csv -o absent/p.csv", "there is no folder"),
    ],
)
def test_bad_options(turnback, options, message):
    code, _, err = turnback(f"{EXPORT} {options}")
    assert (code, message in err) == (2, True)
