"""Lengthening the recovery where no plan fits in it."""

from dataclasses import replace

from solver.engines.timetable.problem.decision_problem import Stage
from solver.model.scenario.closures import held_departures

_LEAST_LENGTHENING = 1800


def lengthened(stage: Stage) -> Stage:
    """Twice the recovery."""
    return replace(stage, recovery=stage.recovery + max(stage.recovery, _LEAST_LENGTHENING))


def with_delays_inside_recovery(stage: Stage) -> Stage:
    """A train that is given a delay cannot also keep its times."""
    calls = stage.network.calls
    held = list(held_departures(stage.network, stage.known))
    short = calls.departure[calls.first[calls.train[held]]].max(initial=0) + 1 - stage.recovered
    return (
        replace(stage, recovery=stage.recovery + -(-int(short) // 60) * 60) if short > 0 else stage
    )
