"""What it would cost to decide otherwise, found by solving with that pinned."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from solver.analysis import key_figures, train_changes
from solver.analysis.explanations.causes import Explainer, require_train
from solver.analysis.explanations.decisions import Proposal, decisions_on
from solver.model.clock import duration
from solver.model.errors import InputError, NoPlanError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.progress import StopSignal
from solver.model.scenario import Scenario
from solver.model.scenario.pins import pin_text
from solver.model.scenario.timeline import open_moments
from solver.pipeline.reschedule import reschedule

_CENT = 0.005


@dataclass(frozen=True)
class Alternative:
    """`plan` is the best found for `scenario`, with the proposal pinned, and costs `extra` more.

    Between the best possible plans with and without the pin, the difference lies from `least` to
    `most`, where bounds say so. Without a plan, `detail` says why there is none.
    """

    proposal: Proposal
    scenario: Scenario = field(repr=False)
    verdict: str
    detail: str
    plan: Plan | None = field(default=None, repr=False)
    extra: float | None = None
    least: float | None = None
    most: float | None = None


def price_alternatives(
    network: Network,
    scenario: Scenario,
    plan: Plan,
    train: str,
    *,
    time_limit: float = 10.0,
    work_limit: int | None = None,
    stop: StopSignal | None = None,
    on_point: Callable[[Alternative], None] | None = None,
) -> list[Alternative]:
    """What it would cost to decide otherwise about a train's cancellations and changed turns.

    Each alternative takes one solve.

    Args:
        network: The railway and its planned timetable.
        scenario: The disruptions, with the rules and weights in force.
        plan: The plan whose decisions are questioned.
        train: The train's id.
        time_limit: Seconds for each solve.
        work_limit: Thousands of search moves for each solve, as in `reschedule`.
        stop: Such as a `threading.Event`. Setting it ends the work early.
        on_point: Gets each alternative as it is found.
    """
    require_train(network, scenario, plan, train)
    options = {"time_limit": time_limit, "work_limit": work_limit, "stop": stop}
    found: list[Alternative] = []
    for decision in decisions_on(Explainer(network, scenario, plan), train):
        for proposal in decision.proposals:
            if stop is not None and stop.is_set():
                return found
            found.append(_price(network, scenario, plan, proposal, options))
            if on_point is not None:
                on_point(found[-1])
    return found


def _price(
    network: Network, scenario: Scenario, plan: Plan, proposal: Proposal, options: dict[str, Any]
) -> Alternative:
    pinned = Scenario(**{**scenario.to_dict(), "pins": proposal.applied_to(scenario.pins)})
    try:
        other = reschedule(network, pinned, start_from=plan, **options)
    except InputError as error:
        return Alternative(proposal, pinned, "Cannot be worked out", str(error))
    except NoPlanError as error:
        verdict = "Not possible" if getattr(error, "proven", False) else "No plan found"
        return Alternative(proposal, pinned, verdict, str(error))
    extra = round(other.objective - plan.objective, 2)
    least, most = _limits(network, scenario, plan, other)
    remarks = [
        _changes(network, (scenario, plan), (pinned, other)),
        _certainty(least, most),
        _overdue(network, pinned, other, proposal.pin.train),
        *(f"It drops the pin “{pin_text(network, pin)}”." for pin in proposal.replaces),
    ]
    if other.recovery > plan.recovery:
        remarks.append(f"It needs a longer recovery, of {other.recovery // 60} minutes.")
    detail = " ".join(filter(None, remarks))
    return Alternative(proposal, pinned, _verdict(extra), detail, other, extra, least, most)


def _limits(
    network: Network, scenario: Scenario, plan: Plan, other: Plan
) -> tuple[float | None, float | None]:
    """A bound that takes earlier decisions as given says nothing of a plan that differs in them."""
    if len(open_moments(network, scenario)) > 1:
        return None, None
    below, above = (at.objective if at.status == "optimal" else at.bound for at in (other, plan))
    return (
        None if below is None else round(below - plan.objective, 2),
        None if above is None else round(other.objective - above, 2),
    )


def _verdict(extra: float) -> str:
    if abs(extra) < _CENT:
        return "Costs the same"
    return f"Costs {_amount(abs(extra))} {'more' if extra > 0 else 'less'}"


def _certainty(least: float | None, most: float | None) -> str:
    if least is not None and most is not None and most - least < _CENT:
        return "Both plans are optimal, so that is exact."
    ends = (("at least", least), ("at most", most))
    if said := " and ".join(f"{end} {_amount(at)}" for end, at in ends if at is not None):
        return f"That compares the best plans found; the true extra cost is {said}."
    return "That compares the best plans found; no bound says how exact it is."


def _overdue(network: Network, scenario: Scenario, plan: Plan, train: str) -> str:
    """A train that is kept is free of the limit, which is why keeping it can even be cheaper."""
    limit = network.rules.overridden_by(scenario.rules).max_delay
    late = next((at.max_delay for at in train_changes(network, plan) if at.train == train), 0)
    if late <= limit:
        return ""
    return f"{train} is then {duration(late)} late, beyond the usual limit of {duration(limit)}."


def _changes(network: Network, *cases: tuple[Scenario, Plan]) -> str:
    before, after = (key_figures(network, *case) for case in cases)
    steps = {
        "cancelled run": after.cancelled_runs - before.cancelled_runs,
        "delay minute": round(after.delay_minutes - before.delay_minutes),
    }
    parts = [
        f"{abs(step):,} {'more' if step > 0 else 'fewer'} {noun}{'s' * (abs(step) > 1)}"
        for noun, step in steps.items()
        if step
    ]
    return f"{', '.join(parts)}." if parts else ""


def _amount(cost: float) -> str:
    return f"{cost:,.2f}".rstrip("0").rstrip(".").replace("-", "−")
