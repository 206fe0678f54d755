import csv
import gzip
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app import main
from solver import Facts, InputError, fit_durations, read_duration_model, read_incidents
from solver.workflows.duration.distribution import Distribution
from solver.workflows.duration.incident import QUANTILES, Incident
from solver.workflows.duration.validation import validate_by_year, validate_durations

DUTCH = Path(__file__).parents[4] / "shared" / "data" / "disruptions-2011-2022.csv.gz"


def generated(count=3000, staged=False):
    """Lognormal, with a median of 30 min for "points" and 120 for "wires", doubled at weekends.

    If staged, a latency with a median of 20 min comes first. A slow arrival means a slow repair.
    """
    chance, incidents = np.random.default_rng(1), []
    for number in range(count):
        start, cause = (
            datetime(2024, 1, 1) + timedelta(hours=number),
            ("points", "wires")[number % 2],
        )
        shared, own = chance.normal(size=2)
        repair = (
            (30, 120)[number % 2] * (1 + (start.weekday() >= 5)) * np.exp(0.3 * shared + 0.4 * own)
        )
        latency = 20 * np.exp(0.5 * shared) if staged else None
        facts = Facts(start.hour * 3600, start.weekday() >= 5, None, cause, "track")
        incidents.append(Incident(start, facts, repair + (latency or 0), latency))
    return incidents


@pytest.fixture(scope="module")
def model():
    return fit_durations(generated())


def test_still_not_over_keeps_the_longer_lengths():
    even = Distribution(np.array([10.0, 20, 30, 40]), np.full(4, 0.25))
    assert (even.quantile(0.5), even.mean) == (25, 25)
    assert even.still_not_over(20).quantile(0.5) == 35
    assert "guess" in even.still_not_over(40).warning


@pytest.mark.parametrize(
    ("cause", "weekend", "median"),
    [("points", False, 30), ("points", True, 60), (" Wires", False, 120), ("wires", True, 240)],
)
def test_the_fit_recovers_the_medians_that_made_the_log(model, cause, weekend, median):
    found = model.predict(Facts(8 * 3600, weekend, cause=cause))
    assert found.quantile(0.5) == pytest.approx(median, rel=0.1)


def test_an_unseen_cause_falls_back_on_its_group_and_then_on_all(model):
    assert (
        "goes by its group, 'track'"
        in model.predict(Facts(cause="moles", cause_group="Track")).warning
    )
    unseen, unknown = model.predict(Facts(cause="moles")), model.predict(Facts())
    assert "'moles', and goes by all disruptions" in unseen.warning
    assert (unseen.quantile(0.5), unknown.warning) == (unknown.quantile(0.5), None)


def test_latency_and_repair_are_fitted_apart_and_a_late_arrival_tells():
    model, facts = fit_durations(generated(staged=True)), Facts(weekend=False, cause="points")
    assert model.predict(facts).quantile(0.5) == pytest.approx(52, rel=0.1)
    # A latency of 20 e^0.5 = 33 min is one deviation late, so the repair's median is 30 e^0.3 = 40.
    late = model.predict(facts._replace(latency=33))
    assert late.quantile(0.5) == pytest.approx(73, rel=0.08)
    assert late.minutes[0] >= 33


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.builds(
        Facts,
        st.none() | st.integers(0, 30 * 3600),
        st.none() | st.booleans(),
        st.none() | st.integers(0, 9),
        st.sampled_from([None, "signal failure", "collision", "moles"]),
    ),
    st.floats(0, 100_000),
)
def test_quantiles_rise_and_stay_ahead_of_the_clock(facts, elapsed):
    found = read_duration_model().predict(facts, elapsed)
    quantiles = [found.quantile(share) for share in QUANTILES]
    assert quantiles == sorted(quantiles)
    assert min(quantiles[0], found.mean) > elapsed


def predicted(folder, text, *options):
    (folder / "in.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    assert (
        main(
            ["duration", "predict", str(folder / "in.csv"), "-o", str(folder / "out.csv"), *options]
        )
        == 0
    )
    return list(csv.DictReader((folder / "out.csv").read_text(encoding="utf-8").splitlines()))


def test_predicting_keeps_every_column_and_never_reads_the_outcome(tmp_path, capsys):
    head, row = "note;cause_en;start_time", "=1+1;Signal Failure;2024-03-01 8:06"
    bare = predicted(tmp_path, f"{head}\n{row}\n-3;moles;2024-03-02T23:00:00+01:00\n")
    assert "has not seen the cause 'moles'" in capsys.readouterr().err
    assert [each["note"] for each in bare] == ["'=1+1", "-3"]
    told = predicted(
        tmp_path, gzip.compress(f"{head};end_time;duration_minutes\n{row};soon;9999\n".encode())
    )
    assert told[0] == {**bare[0], "end_time": "soon", "duration_minutes": "9999"}
    assert list(bare[0])[-5:] == ["q25", "q50", "q75", "q85", "q90"]


def test_a_user_s_own_log_is_fitted_and_then_used(tmp_path, capsys):
    rows = [
        f"{each.start},{each.facts.cause},{each.latency:.0f},{each.minutes - each.latency:.0f}"
        for each in generated(400, staged=True)
    ]
    log, file = tmp_path / "log.csv", str(tmp_path / "own.json")
    log.write_text("\n".join(["start_time,cause,latency_minutes,repair_minutes", *rows]))
    assert main(["duration", "fit", str(log), "-o", file]) == 0
    assert "latency and repair apart" in capsys.readouterr().out
    found = predicted(tmp_path, "start_time,cause\n2024-03-01 08:00,wires\n", "--model", file)
    assert float(found[0]["q50"]) == pytest.approx(142, rel=0.2)


def test_others_under_way_are_counted_from_the_log(tmp_path):
    rows = ("2024-01-01 08:00,60", "2024-01-01 08:30,60", "2024-01-01 08:45,5", "2024-01-01 09:00,")
    (tmp_path / "log.csv").write_text("\n".join(["start_time,duration_minutes", *rows]))
    incidents = read_incidents(tmp_path / "log.csv").incidents
    assert [each.facts.under_way for each in incidents] == [0, 1, 2, 1]
    with pytest.raises(InputError, match="has 3 disruptions with a length; give at least 30"):
        fit_durations(incidents)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("start_time\n01/02/2024 08:00", "row 2, start_time: .* year first"),
        ("start_time\n2024-01-02", "row 2, start_time: .* not a date and time"),
        ("start_time,duration_minutes\n2024-01-02 08:00,-5", "row 2, duration_minutes"),
        ("start_time,end_time\n2024-01-02 08:00,2024-01-01 08:00", "row 2, end_time: is before"),
        ("begin,cause\n2024-01-02 08:00,x", "no column named start_time"),
    ],
)
def test_a_bad_log_is_explained(tmp_path, text, message):
    (tmp_path / "log.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_incidents(tmp_path / "log.csv")


@pytest.mark.slow
@pytest.mark.skipif(not DUTCH.exists(), reason="the Dutch log is not beside this checkout")
def test_the_dutch_model_holds_on_later_years_than_it_was_fitted_to():
    found = validate_durations(read_incidents(DUTCH).incidents, datetime(2022, 1, 1))
    assert found.model.coverage == pytest.approx(QUANTILES, abs=0.05)
    assert found.model.loss <= found.plain.loss


def test_each_year_is_predicted_from_the_years_before_it():
    """Lengths go from 10 to 100 minutes in 2021. The year after, the recent ones count most."""
    log = [
        Incident(datetime(year, 1 + at % 12, 1, 8), Facts(), minutes + at % 7)
        for year, minutes in ((2019, 10), (2020, 10), (2021, 100), (2022, 100))
        for at in range(400)
    ]
    years = validate_by_year(log)
    assert {year: found.fitted for year, found in years.items()} == {
        2020: 400,
        2021: 800,
        2022: 1200,
    }
    assert years[2021].model.coverage[-1] == 0
    assert years[2022].model.loss < years[2022].plain.loss
    with pytest.raises(InputError, match="give a longer log"):
        validate_by_year(log[:400])
