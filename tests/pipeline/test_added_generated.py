"""Generated railways with a way round and every measure on, through all that reads a plan."""

import random
from dataclasses import replace

import pytest

import solver
from components.dashboard.resources.shared import Schedules
from components.dashboard.what_if.charts import chart_of
from components.dashboard.what_if.views import KINDS
from components.figures.map_playback import network_palette, playback
from components.figures.overlay import overlay
from components.figures.timetables import TimetableOnTracks
from components.figures.view import View
from components.reports import (
    duties_report,
    html_report,
    orders_report,
    schematic_svg,
    summary_report,
)
from components.services.workspace import Result
from components.text.headline import sentences
from components.text.rows import added_rows, change_rows, turn_rows
from components.text.summary import figure_lines, turn_lines
from solver import NoPlanError, Section, Station, advance, check_plan, reschedule
from solver.analysis.explanations.causes import Explainer
from solver.analysis.explanations.decisions import decisions_on
from solver.io import parse_plan
from solver.io.plans.files import plan_to_json
from solver.model.clock import short_clock
from solver.model.scenario.scenario import varied
from tests.engines.seats.failures import with_a_random_failure
from tests.io.exports.consumer import journeys_by_feed, journeys_by_plan
from tests.random_railways import random_case

EVERY_MEASURE = dict.fromkeys(("diversions", "added_trains", "setting_back"), True)
CENT = 0.011


def looped_case(seed):
    """A train's route is blocked between two of its calls, which a new loop joins."""
    rng, (network, case) = random.Random(seed), random_case(seed)
    train = max(rng.choices(list(network.trains.values()), k=3), key=lambda at: len(at.calls))
    leaves = min(rng.choice([0, 1, 1, 2]), len(train.calls) - 2)
    rejoins = rng.randint(leaves + 1, len(train.calls) - 1)
    one, other = (train.calls[at].station for at in (leaves, rejoins))
    loop = [
        Section(origin=end, destination="Loop", km=rng.choice([2, 5]), tracks=rng.choice([1, 2]))
        for end in (one, other)
    ]
    stations = {**network.stations, "Loop": Station(id="Loop", name="Loop", tracks=2, platforms=2)}
    network = replace(network, stations=stations, sections=(*network.sections, *loop))
    start = max(train.calls[leaves].departure - rng.choice([0, 300, 1200]), 0) // 60 * 60
    place = rng.randint(leaves, rejoins - 1)
    blockage = {
        "kind": "blockage",
        "between": [call.station for call in train.calls[place : place + 2]],
        "start": short_clock(start),
        "end": short_clock(start + rng.choice([1800, 3600, 5400])),
    }
    others = case.to_dict()["disruptions"][: rng.random() < 0.3]
    for each in others:  # the way between two stations may now be the loop, with fewer tracks
        if "tracks" in each and "Loop" in network.shortest_path(*each["between"]):
            del each["tracks"]
    extra = {"train": "X", "between": [one, "Loop"], "departure": short_clock(start + 600)}
    return network, varied(
        case,
        disruptions=[blockage, *others],
        measures=EVERY_MEASURE | {"cancelling": True, "buses": rng.random() < 0.5},
        weights={"cut": rng.choice([0, 600]), "divert": 5, "added_km": rng.choice([0, 1])},
        extra_trains=[extra] * (rng.random() < 0.3),
    )


def solved(network, case, **options):
    plan = reschedule(network, case, work_limit=1, time_limit=20, **options)
    assert check_plan(network, case, plan).violations == ()
    assert not any("ended early" in note or "fault" in note for note in plan.notes)
    return plan


def solved_or_skipped(network, case):
    """A generated scenario may have no plan with the timetable's own trains either."""
    plain = varied(case, measures=dict.fromkeys(EVERY_MEASURE, False))
    try:
        return solved(network, plain), solved(network, case)
    except NoPlanError as error:
        if "rejected" in str(error):
            raise
        pytest.skip("the scenario has no plan")


def read_everywhere(network, case, plan, other):
    again = parse_plan(plan_to_json(plan).encode(), "plan.json")
    assert (again.added, again.buses) == (plan.added, plan.buses)
    assert check_plan(network, case, again).ok
    for kind in ("csv", "xlsx", "gtfs-rt"):
        assert solver.export_plan(network, case, plan, kind)
    assert html_report(network, case, plan)
    solver.compare_plans(network, case, plan, other)
    solver.list_changes(network, case, other, plan)
    impact = solver.passenger_impact(network, case, plan)
    solver.train_loads(network, plan, impact)
    solver.phases(network, case, plan)
    for listing in (turn_rows, change_rows, solver.list_guesses, solver.list_other_units):
        listing(network, plan)
    assert len(added_rows(network, plan)) >= len(plan.added)
    for train in plan.all_trains:
        solver.explain_delay(network, case, plan, train)
    route = tuple(dict.fromkeys(call.station for call in next(iter(network.trains.values())).calls))
    view = View(route, (0, 86400), case.disruptions, selected=frozenset(plan.added))
    for chart in KINDS:
        on_tracks = TimetableOnTracks(network, network.rules.overridden_by(case.rules), plan)
        assert chart_of(on_tracks, {"chart": chart}, view, list(plan.added), case).figure
    assert (
        overlay(network, plan, other, view)["data"] and overlay(network, other, plan, view)["data"]
    )
    assert orders_report(network, case, plan) and schematic_svg(network, case, plan)
    assert len(solver.calls_frame(network, plan)) and sentences(
        network, case, plan, solver.key_figures(network, case, plan)
    )
    assert journeys_by_feed(network, case, plan) == journeys_by_plan(network, plan)
    played = playback(network, plan, case.disruptions, (0, 86400), network_palette(network))
    assert played
    explainer = Explainer(network, case, plan)
    for added in plan.added.values():
        told = [
            choice.text for choice in decisions_on(explainer, added.of or next(iter(plan.added)))
        ]
        assert added.kind != "diversion" or any(text.startswith("Diverted") for text in told)
    assert figure_lines(network, case, plan) and turn_lines(network, plan)
    schedules = Schedules(network, Result(network, case, plan))
    assert schedules.duties and schedules.units and schedules.yards


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_added_trains_never_cost_more_and_reach_every_reader(seed):
    network, case = looped_case(seed)
    plain, plan = solved_or_skipped(network, case)
    if plain.status == "optimal" and plain.recovery == plan.recovery and len(case.disruptions) == 1:
        assert plan.objective <= plain.objective + CENT
    read_everywhere(network, case, plan, plain)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20, 32))
def test_the_engine_agrees_with_the_textbook(seed):
    network, case = looped_case(seed)
    case = varied(
        case, disruptions=case.to_dict()["disruptions"][:1], weights={"cut": 0, "cancel": 300}
    )
    _, plan = solved_or_skipped(network, case)
    if len(network.calls) > 60:
        pytest.skip("too large for the textbook")
    exact = reschedule(network, case, engine="textbook", time_limit=20)
    if exact.recovery == plan.recovery:
        assert (plan.bound or 0) <= exact.objective + CENT
        assert (exact.bound or 0) <= plan.objective + CENT


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40, 56))
def test_the_clock_advances_past_added_trains(seed):
    network, case = looped_case(seed)
    _, plan = solved_or_skipped(network, case)
    start = case.disruptions[0].start
    for clock in (start + 660, start + 1500, start + 3000):
        case = advance(network, case, plan, clock)
        case = solver.Scenario(**case.to_dict())
        before, plan = plan, solved(network, case, start_from=plan)
        assert before.recovery != plan.recovery or plan.objective <= before.objective + CENT
    solver.passenger_impact(network, case, plan)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60, 76))
def test_added_trains_get_units_drivers_and_slots(seed):
    network, case = looped_case(seed)
    solved_or_skipped(network, case)
    objective = ("trains", "passengers")[seed % 2]
    case = varied(case, resources=["stock", "crew"], flexibility={}, objective=objective)
    plan = solved(network, case)
    covered = {*plan.compositions, *(trip.train for trip in plan.uncovered)}
    assert set(plan.added) <= covered
    assert duties_report(network, case, plan)
    read_everywhere(network, case, plan, plan)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(80, 92))
def test_added_trains_get_routes(seed):
    network, case = looped_case(seed)
    case = varied(case, level="micro", flexibility={} if seed % 3 == 0 else None)
    plain, plan = solved_or_skipped(network, case)
    assert set(plan.added) <= {entry.train for entry in plan.blocking}
    read_everywhere(network, case, plan, plain)
    case = advance(network, case, plan, case.disruptions[0].start + 900)
    solved(network, case, start_from=plan)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(100, 110))
def test_trains_are_added_beside_a_breakdown(seed):
    network, case = looped_case(seed)
    network, failure = with_a_random_failure(network, seed)
    both = [*case.to_dict()["disruptions"][:1], *failure.to_dict()["disruptions"]]
    case = varied(case, disruptions=both, level="micro" if seed % 4 == 0 else "macro")
    plain, plan = solved_or_skipped(network, case)
    assert {each.train for each in case.extra_trains} <= set(plan.added)
    read_everywhere(network, case, plan, plain)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(120, 130))
def test_a_changed_railway_reaches_every_reader(seed):
    (network, case), rng = looped_case(seed), random.Random(seed)
    stations = {
        code: {"turn": True, "tracks": at.tracks + 1, "platforms": at.platforms + 1, "spares": 1}
        for code, at in rng.sample(list(network.stations.items()), 2)
    }
    ends = rng.choice([[at.origin, at.destination] for at in network.sections])
    changes = {"stations": stations, "sections": [{"between": ends, "tracks": 4}]}
    before, case = solved_or_skipped(network, case)[1], varied(case, infrastructure=changes)
    plan = solved(network, case, start_from=before)
    read_everywhere(network, case, plan, before)
    later = advance(network, case, plan, case.disruptions[0].start + 600)
    assert solved(network, later, start_from=plan)
    assert summary_report(network, case, plan)
