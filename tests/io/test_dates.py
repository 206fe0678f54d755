import datetime

import pytest

from solver.io.gtfs import survey_gtfs
from solver.io.tables.dates import date
from solver.workflows.duration.files import read_incidents
from tests.io.gtfs.feeds import LOCAL, feed


@pytest.mark.parametrize(
    "text",
    [
        *("2026-03-24", "20260324", "2026/3/24", "2026-03-24T00:00:00", "24.03.2026", "24/3/2026"),
        *("3/24/2026 0:00", "24-03-2026", "24 Mar 2026", "24-MAR-2026", "March 24, 2026"),
    ],
)
def test_a_date_with_one_meaning_is_read(text):
    assert date(text) == datetime.date(2026, 3, 24)


def test_two_equal_readings_are_one():
    assert date("04/04/2026") == datetime.date(2026, 4, 4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("03.04.2026", "two ways; .* 2026-04-03 or 2026-03-04"),
        *((text, "not a date") for text in ("24.03.26", "31.02.2026", "24.03.2026 08:00", "")),
    ],
)
def test_any_other_is_refused(text, message):
    with pytest.raises(ValueError, match=message):
        date(text)


@pytest.mark.parametrize(("other", "month"), [("24/03/2026", 4), ("03/24/2026", 3)])
def test_the_other_rows_of_a_log_settle_the_order(tmp_path, other, month):
    (log := tmp_path / "log.csv").write_text(f"start_time\n03/04/2026 08:06\n{other} 9:00 PM\n")
    first, second = read_incidents(log).incidents
    assert (first.start.month, second.start) == (month, datetime.datetime(2026, 3, 24, 21))


def test_a_calendar_that_a_spreadsheet_saved_is_read():
    days = "service_id,date,exception_type\nall,02.06.2026,1\nall,13.06.2026,1\n"
    survey = survey_gtfs(feed({"1": LOCAL}, calendar=None, calendar_dates=days))
    assert list(map(str, survey.days)) == ["2026-06-02", "2026-06-13"]
