"""A – B – C, where no train can turn at B. B – C is blocked from 08:00, twice a year."""

import threading
from dataclasses import replace

import pytest

import solver
from solver import Infrastructure, InputError, study_investments
from solver.model.scenario.scenario import varied
from solver.workflows.investment.frequencies import Frequency, parse_frequencies
from tests.railways import blockage, half_hourly, scenario

LINE = half_hourly(4)
LINE = replace(
    LINE, stations=LINE.stations | {"B": LINE.stations["B"].model_copy(update={"turn": False})}
)
TURNS = {"stations": {"B": {"turn": True}}}
TWICE = [Frequency(("B", "C"), 2, 120, 8 * 3600)]
CASE = scenario(blockage("B", "C", "08:00", "10:00"))


def test_a_turning_place_holds_for_its_scenario_alone():
    changed = varied(CASE, infrastructure=TURNS)
    before, after = (solver.reschedule(LINE, case, time_limit=10) for case in (CASE, changed))
    assert after.objective < before.objective
    assert solver.check_plan(LINE, changed, after).ok
    assert "turn_place" in {each.rule for each in solver.check_plan(LINE, CASE, after).violations}
    assert (
        not LINE.stations["B"].turn and solver.with_infrastructure(LINE, changed).stations["B"].turn
    )


def test_an_unknown_station_is_refused():
    with pytest.raises(InputError, match="infrastructure: station 'Z' is not in"):
        solver.reschedule(LINE, varied(CASE, infrastructure={"stations": {"Z": {"turn": True}}}))


def test_a_year_s_gain_is_that_of_one_blockage_times_how_often_and_gives_the_payback():
    settings = solver.Scenario(reporting={"train_km": 10})
    variants = {"B turns": Infrastructure(**TURNS, price=1000)}
    [gain] = study_investments(LINE, settings, variants=variants, frequencies=TWICE)
    old, new = (
        solver.key_figures(LINE, case, solver.reschedule(LINE, case, time_limit=10))
        for case in (CASE, varied(CASE, infrastructure=TURNS))
    )
    assert gain.cost == pytest.approx(2 * (old.cost - new.cost)) and not gain.is_within_gaps
    assert (gain.money, gain.payback_years) == (10 * gain.km_lost, 1000 / gain.money)
    assert replace(gain, gaps=gain.cost).is_within_gaps
    assert solver.study_frame([gain]).loc["B turns", "cost"] == gain.cost


def test_a_ranking_that_was_stopped_goes_on_from_its_plans(tmp_path):
    stop, how = threading.Event(), {"frequencies": TWICE, "folder": tmp_path}
    [part] = study_investments(LINE, **how, stop=stop, on_point=lambda _: stop.set())
    kept = {file: file.stat().st_mtime_ns for file in tmp_path.rglob("*.json")}
    [whole] = study_investments(LINE, **how)
    assert (part.unsolved, whole.unsolved, whole.name) == (1, 0, "B") and whole.cost > 0
    assert kept and kept == {file: file.stat().st_mtime_ns for file in kept}


def test_a_log_is_counted_by_stretch_and_year():
    log = b"from,to,date,minutes\nB,C,2020-01-01,30\nC,B,2022-01-01,90\nB,C,2024-01-01,60\n"
    assert parse_frequencies(log, "log", LINE) == [Frequency(("B", "C"), 0.75, 60)]


@pytest.mark.parametrize(
    ("rows", "problem"),
    [
        ("B,Z,1,", "'Z'"),
        ("B,C,-1,", "per_year"),
        ("B,B,1,", "no line leads"),
        ("B,C,1,3", "no track 3"),
    ],
)
def test_a_bad_row_is_named(rows, problem):
    with pytest.raises(InputError, match=f"often.csv, row 2.*{problem}"):
        parse_frequencies(f"from,to,per_year,track\n{rows}\n".encode(), "often.csv", LINE)
