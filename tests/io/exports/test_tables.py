"""A plan as CSV and as a workbook."""

import csv
import io
from dataclasses import replace
from datetime import timedelta

import openpyxl
import pytest

from solver.io import export_plan
from solver.io.exports import EXPORTS
from solver.io.exports.checked_plan import CheckedPlan
from solver.model.errors import InputError
from solver.model.plan import Blocking
from tests.io.exports.cases import NETWORK, PLAN, SCENARIO
from tests.railways import delay, edit_call, make_plan, railway, scenario, train


def rows_of(data):
    rows = csv.DictReader(io.StringIO(data.decode()))
    return {(row["train"], row["station"]): row for row in rows}


def book_of(data):
    return openpyxl.load_workbook(io.BytesIO(data))


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_a_row_for_each_call():
    rows = rows_of(export_plan(NETWORK, SCENARIO, PLAN, "csv"))
    assert len(rows) == len(NETWORK.calls)
    assert ",".join(rows["2", "B"].values()) == (
        "2,L,SPR,3,B,B,yes,08:41:00,08:42:00,,08:44:00,,120,starts here,1,2,1,,"
    )
    assert (rows["1", "B"]["status"], rows["1", "B"]["turns_to"]) == ("ends here", "2")
    assert [rows["2", at]["status"] for at in "DAZ"] == ["cancelled", "delayed", "on time"]
    assert rows["5", "C"]["arrival"] == "24:03:00"


def test_extra_and_skipped_stops():
    network = railway("ABCD", train("1", "A 08:00, (B) 08:05, C 08:10-08:11, D 08:16"))
    case = scenario(delay("1", "A", 1, "07:59"), weights={"skip_stop": 1})
    plan = make_plan(network, case, {"1": "A 08:01, B 08:06-08:07, C 08:12 skip, D 08:17"})
    rows = rows_of(export_plan(network, case, plan, "csv")).values()
    assert [row["status"] for row in rows] == ["delayed", "extra stop", "skipped", "delayed"]


def test_the_workbook_has_real_times_and_numbers():
    book = book_of(export_plan(NETWORK, SCENARIO, PLAN, "xlsx"))
    assert book.sheetnames == ["summary", "calls", "turns", "changes"]
    summary = dict(book["summary"].values)
    assert summary["Disruption"] == "Line blocked between B and C, from 08:00 to 09:00"
    # Five runs at 100, and two minutes each at B and A.
    assert (summary["Cancelled runs"], summary["Short turns"], summary["Cost"]) == (5, 1, 504)
    last = records(book["calls"])[-1]
    assert (last["train"], last["arrival"]) == ("5", timedelta(hours=24, minutes=3))
    (turn,) = records(book["turns"])
    assert (turn["station"], turn["departing_train"], turn["turn_time_s"]) == ("B", "2", 32 * 60)
    assert [at["cancelled_between"] for at in records(book["changes"])] == [
        "B – D",
        "D – B",
        "B – C",
    ]
    assert {sheet.freeze_panes for sheet in book} == {"A2"}
    assert book["summary"].column_dimensions["B"].width > len(summary["Disruption"])


def test_routes_slots_and_blocking_times_appear_where_a_plan_has_them():
    plan = edit_call(PLAN, "5", 0, route="B1-C1", latest_departure=24 * 3600)
    plan = replace(plan, blocking=(Blocking("5", "5", "B.1", -20, 40),))
    subject = CheckedPlan(NETWORK, SCENARIO, plan, None)  # made up, so not for the checker
    row = rows_of(EXPORTS["csv"].write(subject))["5", "B"]
    assert [row[key] for key in ("route", "latest_arrival", "latest_departure")] == [
        "B1-C1",
        "",
        "24:00:00",
    ]
    _, times = book_of(EXPORTS["xlsx"].write(subject))["blocking times"].values
    assert times == ("5", "5", "B.1", "-00:00:20", timedelta(seconds=40), 60)


def test_text_that_starts_like_a_formula_stays_text():
    network = railway(["=A1", "007"], train("+1", "=A1 08:00, 007 08:05", line="@x", category="-"))
    case = scenario(name='=HYPERLINK("x")\x07')
    plan = make_plan(network, case)
    first, second = rows_of(export_plan(network, case, plan, "csv")).values()
    assert list(first.values())[:6] == ["'+1", "'@x", "'-", "1", "'=A1", "'=A1"]
    assert second["station"] == "007"
    book = book_of(export_plan(network, case, plan, "xlsx"))
    assert [at["station"] for at in records(book["calls"])] == ["=A1", "007"]
    assert dict(book["summary"].values)["Scenario"] == '=HYPERLINK("x") '
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}


@pytest.mark.parametrize("kind", EXPORTS)
def test_a_plan_that_breaks_a_rule_is_refused(kind):
    with pytest.raises(InputError, match=r"(?s)is not exported.*closed_track"):
        export_plan(NETWORK, SCENARIO, make_plan(NETWORK, SCENARIO), kind)


def test_an_unknown_kind():
    with pytest.raises(InputError, match="use csv, xlsx"):
        export_plan(NETWORK, SCENARIO, PLAN, "pdf")
