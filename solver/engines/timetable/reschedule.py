"""The first problem: from a network and a scenario to a checked macroscopic plan."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from solver.checking import check_rules
from solver.checking.row_order import in_timetable_order
from solver.engines.reporting import RejectedPlanError, refuse
from solver.engines.timetable.added.candidates import with_candidates
from solver.engines.timetable.default_engine import DefaultEngine
from solver.engines.timetable.engine import TimetableEngine
from solver.engines.timetable.for_passengers.engine import PassengerEngine
from solver.engines.timetable.obstacles import obstacles
from solver.engines.timetable.pins.clashes import SHARE_FOR_A_PLAN, find_clash
from solver.engines.timetable.pins.contradictions import refuse_contradictions
from solver.engines.timetable.problem.baseline import baseline
from solver.engines.timetable.problem.breakdown_notes import breakdown_notes
from solver.engines.timetable.problem.conflict_notes import conflict_notes
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.problem.first_problem import first_problem
from solver.engines.timetable.problem.plan_notes import observation_notes
from solver.engines.timetable.problem.recovery import missed_breakdowns
from solver.engines.timetable.reporting import TimetableReporter
from solver.engines.timetable.strategies import Strategy
from solver.engines.timetable.textbook.engine import Textbook
from solver.model.errors import InputError, NoPlanError
from solver.model.network import Network
from solver.model.plan import Plan, PlanTable
from solver.model.progress import Engine, Progress, StopSignal
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import has_only_breakdowns
from solver.model.scenario.missed_trains import missed_train_notes
from solver.model.scenario.timeline import open_moments
from solver.model.scenario.trial import passengers_of
from solver.runtime.budget import MOVES_A_WORK_UNIT, Budget


class TimetableResult(NamedTuple):
    """`decisions` has each moment of decision on the way to `plan`, with its own plan."""

    plan: Plan
    decisions: tuple[tuple[DecisionProblem, PlanTable], ...] = ()


def reschedule_timetable(
    network: Network,
    scenario: Scenario,
    *,
    time_limit: float,
    seed: int,
    engine: Engine,
    work_limit: int | None,
    start_from: Plan | None,
    on_plan: Callable[[Plan], None] | None,
    on_progress: Callable[[Progress], None] | None,
    stop: StopSignal | None,
    guide_from: DecisionProblem | None = None,
    is_guide: bool = False,
) -> TimetableResult:
    """The options are those of `solver.reschedule`, which has validated them.

    With `guide_from` it starts at that problem, and its plan is not checked but only guides the
    micro level, whose past need not keep headways. The network of a guide has its added trains.
    """
    started = time.monotonic()
    rules = network.rules.overridden_by(scenario.rules)
    planned = baseline(network, rules).plan
    notes = (*conflict_notes(network, rules), *breakdown_notes(network, scenario))
    notes += tuple(missed_train_notes(network, scenario.disruptions))
    if not open_moments(network, scenario):
        plan = Plan(planned, 0.0, "optimal", 0.0, rules.recovery, notes=notes)
        refuse(check_rules(network, Scenario(rules=scenario.rules), plan).violations)
        if on_plan is not None:
            on_plan(plan)
        return TimetableResult(plan)

    if (first := guide_from) is None:
        if not is_guide:
            network = with_candidates(network, scenario)
        refuse_contradictions(first := first_problem(network, scenario))
    if passengers_of(scenario) and start_from is not None:  # it only varies that plan
        first = replace(first, recovery=max(first.recovery, start_from.recovery or 0))
    notes += tuple(observation_notes(first))
    reporter = TimetableReporter(started, on_plan, on_progress, notes, checked=guide_from is None)
    strategy = Strategy(
        first,
        _engine_maker(scenario, engine, seed),
        reporter,
        None if start_from is None else _laid_out_like(first.network, start_from),
    )
    moves = None if work_limit is None else work_limit * MOVES_A_WORK_UNIT
    budget = Budget(started + time_limit, moves, stop)
    # Pins without a plan must leave time to find out which of them are to blame.
    give_up = _GiveUp(reporter, started + SHARE_FOR_A_PLAN * time_limit, stop)
    searching = replace(budget, stop=give_up) if scenario.pins else budget
    try:
        # The textbook engine starts afresh each time, so short passes would be wasted on it.
        strategy.run(searching, in_passes=engine != "textbook")
    except RejectedPlanError as rejected:
        if (best := reporter.latest()) is None:
            raise
        notes = (*best.notes, f"The solve ended early. {rejected}")
        return TimetableResult(replace(best, notes=notes), reporter.decisions)
    finally:
        strategy.close()
    if stop is None or not stop.is_set():
        reporter.fall_back(first)
    if (best := reporter.latest()) is None:
        clash = find_clash(first, strategy.stuck, budget, seed, reporter.progress)
        raise clash or NoPlanError(_why_no_plan(strategy, budget, seed))
    return TimetableResult(best, reporter.decisions)


class _GiveUp(NamedTuple):
    """Set when told to stop, or when there is still no plan at the `deadline`."""

    reporter: TimetableReporter
    deadline: float
    stop: StopSignal | None

    def is_set(self) -> bool:
        stopped = self.stop is not None and self.stop.is_set()
        return stopped or (self.reporter.plan is None and time.monotonic() > self.deadline)


def _engine_maker(
    scenario: Scenario, engine: Engine, seed: int
) -> Callable[[DecisionProblem], TimetableEngine]:
    if (passengers := passengers_of(scenario)) is not None:
        return partial(PassengerEngine, seed=seed, passengers=passengers)
    if engine == "textbook":
        return partial(Textbook, seed=seed)
    return partial(DefaultEngine, seed=seed, use_ddd=engine != "search", anneal=engine != "milp")


def _laid_out_like(network: Network, plan: Plan) -> PlanTable:
    try:
        table = in_timetable_order(network, plan)
    except InputError:
        raise InputError(
            "the plan to start from is for another timetable; choose one for this network"
        ) from None
    return replace(table, station_ids=network.calls.station_ids, station=network.calls.station)


def _limit(problem: DecisionProblem) -> str:
    """The advice on the limit to waiting that is in force, if any is."""
    if not has_only_breakdowns(problem.scenario):
        return ", or raise the longest delay"
    return "" if problem.rules.max_extra_dwell is None else ", or raise the longest extra stop"


def _why_no_plan(strategy: Strategy, budget: Budget, seed: int) -> str:
    if budget.stop is not None and budget.stop.is_set():
        return "Stopped before a first plan was found."
    if strategy.stuck is None:
        return "No plan was found in the time allowed; raise the time limit."
    engine = strategy.stuck.engine
    if missed := missed_breakdowns(engine.problem):
        return f"The breakdown cannot happen: {missed[0]}."
    found = [f"- {obstacle}" for obstacle in obstacles(engine.problem, engine.graph, seed)]
    if engine.finished and not engine.problem.beyond_recovery.any():
        advice = f"Allow more measures or turning stations{_limit(engine.problem)}. In the way:"
        return "\n".join([f"No plan keeps the rules, however long the recovery. {advice}", *found])
    opening = "No plan was found in the time allowed; raise the time limit or try another engine"
    return "\n".join([f"{opening}. In the way:", *found]) if found else f"{opening}."
