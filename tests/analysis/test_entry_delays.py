import pytest
from scipy import stats

from solver.analysis.entry_delays import (
    INTERCITY,
    STOPPING,
    draw_entry_delays,
    fit_for,
    with_entry_delays,
)
from solver.io import read_scenario
from solver.model.errors import InputError
from tests.engines.timetable.solving import solve
from tests.railways import blockage, delay, railway, scenario, train

DAY = railway(
    "AB",
    train("1", "A 08:00, B 08:10"),
    train("2", "B 09:00, A 09:10", category="IC"),
    train("3", "(A) 14:00, B 14:10"),
    train("freight", "(A) 10:00, (B) 10:10", category="GO"),
)


@pytest.mark.parametrize(
    ("category", "calls", "fit"),
    [
        ("IC", "A 08:00, B 08:05, C 08:10", INTERCITY.departure),
        ("Intercity direct", "(A) 08:00, B 08:05, C 08:10", INTERCITY.arrival),
        ("SPR", "A 08:00, (B) 08:05, C 08:10", STOPPING.departure),
        ("Periodic", "(A) 08:00, B 08:05, C 08:10", STOPPING.arrival),
        ("Periodic", "A 08:00, (B) 08:05, C 08:10", INTERCITY.departure),
    ],
)
def test_the_fit_goes_by_category_or_pattern_and_by_how_the_train_enters(category, calls, fit):
    assert fit_for(train("1", calls, category=category)) == fit


@pytest.mark.parametrize(
    ("category", "first", "shape", "scale"),
    [("IC", "A", 1.2, 76), ("IC", "(A)", 1.1, 97), ("SPR", "A", 0.9, 59), ("SPR", "(A)", 0.8, 102)],
)
def test_the_draws_follow_the_published_fit(category, first, shape, scale):
    trains = [train(str(n), f"{first} 08:00, B 08:10", category=category) for n in range(3000)]
    seconds = [one.seconds for one in draw_entry_delays(railway("AB", *trains), seed=1)]
    assert stats.kstest(seconds, stats.weibull_min(shape, scale=scale).cdf).statistic < 0.035


def test_a_seed_gives_the_same_delays_everywhere_and_in_any_window():
    delays = draw_entry_delays(DAY, seed=7)
    assert [(one.train, one.station, one.seconds) for one in delays] == [
        ("1", "A", 196),
        ("2", "B", 172),
        ("3", "A", 30),
    ]
    assert {one.start for one in delays} == {8 * 3600}
    (only,) = draw_entry_delays(DAY, seed=7, start="08:30", end="14:00")
    assert (only.train, only.seconds, only.start) == ("2", delays[1].seconds, 8 * 3600 + 1800)
    assert draw_entry_delays(DAY, seed=8) != delays


@pytest.mark.parametrize(
    ("window", "message"),
    [
        ({"start": "8 o'clock"}, "the start of the entry delays: .* is not a time"),
        ({"start": "15:00"}, "no train enters tiny from 15:00; choose .* 08:00 to 14:00"),
        ({"start": "09:00", "end": "08:00"}, "from 09:00 and before 08:00"),
    ],
)
def test_a_window_without_trains_is_explained(window, message):
    with pytest.raises(InputError, match=message):
        draw_entry_delays(DAY, seed=0, **window)


def test_delays_replace_their_like_and_the_recovery_takes_in_the_last():
    closed = blockage("A", "B", "08:20", "08:30")
    base = scenario(closed, delay("1", "A", 30, "07:00"), rules={"headway": 120})
    delays = draw_entry_delays(DAY, seed=7)
    case = with_entry_delays(DAY, base, delays)
    assert case.disruptions == (closed, *delays)
    recovery = 14 * 3600 + delays[-1].seconds - closed.end + 3600
    assert case.to_dict()["rules"] == {"headway": 120, "recovery": recovery}
    assert with_entry_delays(DAY, case, delays) == case
    plan = solve(DAY, case)
    assert plan.trains["3"][0].departure == 14 * 3600 + delays[-1].seconds


def test_the_command_writes_a_scenario(turnback):
    code, out, _ = turnback("delays line -o drawn.json --seed 3 --from 08:10 --scenario blocked")
    assert code == 0 and out.startswith("Wrote 1 entry delay to drawn.json, known at 08:10: ")
    case = read_scenario("drawn.json")
    assert [one.kind for one in case.disruptions] == ["blockage", "delay"]
    assert (case.weights.departure, case.disruptions[1].train) == (5, "2")
    assert "generated, with seed 3" in case.description


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-o line/trains.csv", "is an input of this command"),
        ("-o line/scenarios/blocked.json --scenario blocked", "is an input of this command"),
        ("-o drawn.json --to 07:00", "no train enters line before 07:00"),
    ],
)
def test_the_command_explains_bad_input(turnback, options, message):
    code, _, err = turnback(f"delays line {options}")
    assert code == 2 and message in err
