"""Added trains, patterns, buses and the passenger objective, on cases worked out on paper."""

from dataclasses import replace

import pytest

import solver
from components.figures.time_distance import time_distance
from components.figures.view import View
from components.reports import book_report
from components.text.book import pattern_rows
from solver import InputError, PinClashError, check_plan, key_figures, list_added, reschedule
from solver.io import parse_plan
from solver.io.plans.files import plan_to_dict, plan_to_json
from solver.model.clock import parse_clock, short_clock
from solver.model.network.demand import Demand
from solver.model.plan import PlanTable
from solver.model.scenario.scenario import varied
from solver.workflows.studies.baselines import turning, waiting
from tests.builders import blockage, halt, railway, scenario, section, station, train

ENGINES = ("auto", "textbook")
SHUT = blockage("B", "C", "08:00", "10:00")
DIVERTING = scenario(SHUT, weights={"cut": 600, "divert": 20}, measures={"diversions": True})
UP = train("1", "A 08:00, B 08:06-08:07, C 08:13-08:14, D 08:20-08:21, E 08:27")


def with_loop(*trains, loop_km=12, **rules):
    """A to E in a row, and a loop B–X–D that takes 9 minutes a section."""
    places = [station("A", yard=True), station("B", 3), halt("C"), station("D", 3)]
    places += [station("E", yard=True), halt("X")]
    sections = [section(*ends) for ends in ("AB", "BC", "CD", "DE")]
    sections += [section(*ends, km=loop_km) for ends in ("BX", "XD")]
    return railway(places, *trains, sections=sections, **rules)


def solve(network, case, engine="auto"):
    work = None if engine == "textbook" else 2
    plan = reschedule(network, case, engine=engine, work_limit=work, time_limit=60)
    assert check_plan(network, case, plan).violations == ()
    return plan


def broken(network, case, plan):
    return {violation.rule for violation in check_plan(network, case, plan).violations}


def with_added_call(plan, number, place, **changes):
    calls = list(plan.added[number].calls)
    calls[place] = calls[place]._replace(**changes)
    added = {**plan.added, number: plan.added[number]._replace(calls=tuple(calls))}
    return replace(plan, calls=PlanTable.from_trains(plan.trains, added))


@pytest.fixture(scope="module")
def diverted():
    network = with_loop(UP)
    return network, solve(network, DIVERTING)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_diversion_costs_its_weight_its_missed_stop_and_its_delay(engine):
    network = with_loop(UP)
    plan = solve(network, DIVERTING, engine)
    # It reaches D at 08:25, 5 minutes late, and is 4.5 late on leaving and at E.
    assert (plan.objective, plan.status) == (20 + 100 + 5 + 4.5 + 4.5, "optimal")
    assert [call.station for call in plan.added["1D"].calls] == ["B", "X", "D"]
    assert "1 diversion" in plan.bound_of and list(plan.trains) == ["1"]
    figures = key_figures(network, DIVERTING, plan)
    assert (figures.cancelled_runs, figures.short_turns, figures.diverted_trains) == (0, 0, 1)


def test_to_people_a_diversion_is_its_train(diverted):
    network, plan = diverted
    [listed] = list_added(network, plan)
    assert (listed.number, listed.reason) == (
        "1",
        "Goes round by X, misses C, reaches D 5 min late",
    )
    assert not any(call.number for call in plan.trains["1"])
    assert solver.list_turns(network, plan) == []
    told = [link.text for link in solver.explain_delay(network, DIVERTING, plan, "1", "E").links]
    assert told[-1] == "1 takes another way from B to D, round disruption 1."
    assert not any("any rule requires" in text for text in told)


def test_the_runs_that_a_diversion_leaves_out_are_not_drawn_as_cancelled(diverted):
    figure = time_distance(*diverted, View(tuple("ABCDE"), (7 * 3600, 9 * 3600)))
    roles = {trace["meta"] for trace in figure["data"]}
    assert "planned" in roles and "cancelled" not in roles


def test_through_passengers_stay_aboard(diverted):
    network, plan = diverted
    network = replace(
        network, demand=(Demand("A", "E", parse_clock("07:50"), parse_clock("07:59"), 10),)
    )
    impact = solver.passenger_impact(network, DIVERTING, plan)
    assert (impact.cost, impact.transfers) == (pytest.approx(10 * 4.5), 0)


def test_only_a_plan_with_added_trains_is_format_2(diverted):
    network, plan = diverted
    again = parse_plan(plan_to_json(plan).encode(), "plan.json")
    assert plan_to_dict(plan)["format"] == 2 and again.added == plan.added
    assert plan_to_dict(solve(network, scenario(SHUT)))["format"] == 1


@pytest.mark.parametrize(
    "change",
    [
        {"measures": {"diversions": False}},
        {"diversions": {"categories": []}},
        {"diversions": {"avoid": ["X"]}},
        {"diversions": {"max_extra_time": 240}},
    ],
)
def test_a_scenario_limits_diversions(diverted, change):
    network, plan = diverted
    case = varied(DIVERTING, **change)
    assert broken(network, case, plan) == {
        "added_measure" if "measures" in change else "diversion_limits"
    }
    assert solve(network, case).added == {}


@pytest.mark.parametrize(
    ("place", "change", "rule"),
    [
        (1, {"arrival": parse_clock("08:15")}, "min_running"),
        (2, {"turns_to": None}, "diversion"),
        (1, {"station": "C"}, "closed_track"),
        (1, {"station": "E"}, "planned_calls"),
    ],
)
def test_an_added_train_keeps_the_rules(diverted, place, change, rule):
    network, plan = diverted
    assert rule in broken(network, DIVERTING, with_added_call(plan, "1D", place, **change))


def test_an_added_train_keeps_full_headways():
    local = train("2", "B 08:06, X 08:15, D 08:24", line="M")
    plan = solve(with_loop(UP, local), DIVERTING)
    assert plan.added["1D"].calls[0].departure - plan.trains["2"][0].departure >= 180


def test_a_pin_diverts_a_train_that_would_be_cut():
    network, case = (
        with_loop(UP),
        scenario(SHUT, weights={"divert": 5000}, measures={"diversions": True}),
    )
    assert solve(network, case).added == {}
    assert list(solve(network, varied(case, pins=[{"kind": "divert", "train": "1"}])).added) == [
        "1D"
    ]
    with pytest.raises(PinClashError, match="no way round"):
        reschedule(network, varied(case, pins=[{"kind": "divert", "train": "1", "via": "A"}]))


@pytest.mark.parametrize("engine", ENGINES)
def test_a_caught_train_sets_back(engine):
    places = [station("A", yard=True), halt("B"), station("C", yard=True)]
    network = railway(places, train("1", "A 08:00, B 08:05-08:06, C 08:12"))
    case = scenario(blockage("B", "C", "08:02", "10:06"))
    assert solve(network, case, engine).objective == 2 * 120
    case = varied(case, measures={"setting_back": True}, weights={"added_km": 1})
    plan = solve(network, case, engine)
    assert plan.objective == 100 + 5
    assert [call.station for call in plan.added["1E"].calls] == ["B", "A"]
    assert plan.added["1E"].calls[0].departure == parse_clock("08:10")
    off = varied(case, measures={"setting_back": False})
    assert broken(network, off, plan) == {"turn_place", "added_measure"}


@pytest.mark.parametrize("engine", ENGINES)
def test_an_empty_run_brings_a_unit_to_its_next_train(engine):
    first = train("1", "A 08:00, B 08:10", next="2")
    network = railway(
        [station("A", yard=True), station("B")], first, train("2", "B 09:20, A 09:30")
    )
    case = scenario(blockage("A", "B", "07:50", "09:00"), weights={"added_km": 1})
    assert solve(network, case, engine).objective == 200
    plan = solve(network, varied(case, measures={"added_trains": True}), engine)
    assert plan.objective == 100 + 5
    [empty] = list_added(network, plan)
    assert empty.reason == "Runs empty, so that its unit can leave as 2 at 09:20"


def test_an_extra_train_waits_for_a_free_path():
    network = railway("AB", train("1", "A 08:00, B 08:05"))
    asked = {"train": "F", "between": ["A", "B"], "departure": "07:59", "kmh": 30}
    plan = solve(network, case := scenario(extra_trains=[asked]))
    calls = plan.added["F"].calls
    assert (plan.objective, short_clock(calls[0].departure), short_clock(calls[1].arrival)) == (
        0,
        "08:03",
        "08:13",
    )
    # It takes 10 minutes, so if it must go first, 1 arrives a headway behind it at 08:12.
    hurried = solve(network, scenario(extra_trains=[asked | {"latest": "07:59"}]))
    assert hurried.trains["1"][1].arrival == parse_clock("08:12")
    assert broken(network, case, reschedule(network, scenario())) == {"extra_train"}


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"train": "1"}, "another train has the number 1"),
        ({"between": ["A", "Z"]}, "station 'Z' is not in"),
        ({"latest": "07:00"}, "latest is before the departure"),
        ({"kind": "empty"}, 'name the "line"'),
        ({"stops": ["X"]}, "no platform at X"),
    ],
)
def test_a_bad_extra_train_is_explained(change, said):
    asked = {"train": "F", "between": ["A", "E"], "departure": "09:00"} | change
    with pytest.raises(InputError, match=said):
        reschedule(with_loop(UP), scenario(extra_trains=[asked]))


@pytest.fixture(scope="module")
def lakeside():
    path = solver.samples()["lakeside"].scenarios["every-measure"]
    return solver.read_network("lakeside"), solver.read_scenario(path)


def turning_places(network, plan, line):
    turns = solver.list_turns(network, plan)
    return {turn.station for turn in turns if (turn.kind, turn.line) == ("short", line)}


def test_a_given_pattern_is_where_the_trains_turn(lakeside):
    network, case = lakeside
    case = varied(case, measures={"buses": False})
    assert turning_places(network, solve(network, case), "S1") == {"Wg", "Ls"}
    given = varied(case, pattern={"S1": ["Wg", "Eg"]})
    assert turning_places(network, solve(network, given), "S1") == {"Wg", "Eg"}


def test_irregular_counts_each_change_of_turning_station():
    places = [station("A", yard=True), station("B"), station("C"), station("D", yard=True)]
    trains = []
    for hour, number in (("08", 1), ("09", 3)):
        out = f"A {hour}:00, B {hour}:05, C {hour}:10, D {hour}:15"
        back = f"D {hour}:20, C {hour}:25, B {hour}:30, A {hour}:35"
        trains += [train(str(number), out, next=str(number + 1)), train(str(number + 1), back)]
    network, shut = railway(places, *trains), blockage("C", "D", "07:50", "10:30")
    case = scenario(shut, pins=[{"kind": "turn", "train": "1", "station": "B", "into": "2"}])
    # Turning 3 at C spares two runs, and breaks the pattern once.
    cheap, dear = (solve(network, varied(case, weights={"irregular": at})) for at in (150, 250))
    assert (cheap.objective, turning_places(network, cheap, "L")) == (600 + 150, {"B", "C"})
    assert (dear.objective, turning_places(network, dear, "L")) == (800, {"B"})
    assert "Keeping to a pattern costs 200 more than the best plan found without one." in dear.notes


def test_buses_meet_the_turned_trains_and_keep_to_their_fleet(lakeside):
    network, case = lakeside
    plan, ready = solve(network, case), parse_clock("08:35")
    arrivals = {(turn.station, turn.arrival + 180) for turn in solver.list_turns(network, plan)}
    starts = {trip.calls[0][::2] for trip in plan.buses}
    assert starts and all(start in arrivals or start[1] == ready for start in starts)
    few = varied(case, buses={"vehicles": 2, "seats": 20})
    assert broken(network, few, plan) == {"bus_fleet"}
    assert broken(network, varied(case, buses={"call_out": 3600}), plan) == {"bus_trip"}
    crowded = solve(network, few)
    assert key_figures(network, few, crowded).buses == 2
    full, roomy = (solver.passenger_impact(network, *at) for at in ((few, crowded), (case, plan)))
    assert full.left_waiting > roomy.left_waiting and full.cost > roomy.cost


def test_the_passenger_objective_is_the_assignment_and_diverts_without_weights():
    network = replace(
        with_loop(UP), demand=(Demand("A", "E", parse_clock("07:50"), parse_clock("07:59"), 10),)
    )
    case = scenario(
        SHUT, objective="passengers", weights={"divert": 400}, measures={"diversions": True}
    )
    assert solve(network, varied(case, objective="trains")).added == {}
    plan = solve(network, case)
    assert (list(plan.added), plan.objective, plan.bound) == (["1D"], 45, None)
    assert broken(network, case, replace(plan, objective=40)) == {"stated_objective"}


def test_a_bus_runs_only_if_it_saves_its_weight_or_is_ordered(lakeside):
    network, case = lakeside
    dear = varied(case, weights={"bus": 1_000_000})
    assert solve(network, dear).buses == ()
    order = {"between": ["Wg", "Eg"], "departure": "09:00", "vehicles": 2}
    ordered = varied(dear, buses={"ordered": [order]}, measures={"buses": False})
    plan = solve(network, ordered)
    assert [trip.calls[0] for trip in plan.buses] == [("Wg", None, parse_clock("09:00"))] * 2
    assert broken(network, ordered, replace(plan, buses=plan.buses[:1])) == {"ordered_bus"}
    with pytest.raises(InputError, match="more than the fleet of 1"):
        solve(network, varied(ordered, buses={"vehicles": 1}))
    with pytest.raises(InputError, match="no bus can be there before 08:35"):
        solve(network, varied(case, buses={"ordered": [order | {"departure": "08:20"}]}))


def test_a_diversion_has_blocking_times():
    network, case = with_loop(UP), varied(DIVERTING, level="micro")
    plan = solve(network, case)
    assert plan.objective == 20 + 100 + 5 + 4.5 + 4.5
    assert {entry.unit for entry in plan.blocking if entry.train == "1D"} == {"1"}


def test_the_book_has_diversions_and_buses_in_its_pattern(lakeside):
    network, case = lakeside
    book = solver.solve_book(network, case, between=[("Sb", "Ls")], starts=["08:15"])
    rows = pattern_rows(network, book.entries[0].pattern)
    assert ("Diverted", "Westgate → Eastgate. Goes round by Northmoor and Airport") in [
        row[1:3] for row in rows
    ]
    assert "Bus" in [row[0] for row in rows] and "Goes round" in book_report(network, book)


def test_the_baselines_add_no_trains():
    network = with_loop(UP)
    variants = (*waiting(network, DIVERTING), *turning(network, DIVERTING))
    assert not any(each.scenario.measures.diversions for each in variants)
