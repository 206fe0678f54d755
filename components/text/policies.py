"""The tables of policies, as the page and the command show them."""

from collections.abc import Sequence

from solver.workflows.duration.policies import TRUTH, PolicyTrial

Table = list[tuple[str, ...]]
LOOSE_GAP = 0.05
AGAINST_TRUTH = (
    "Plan for",
    "Plans",
    "Excess, min",
    "Affected",
    "Passenger cost",
    "Over usual",
    "Over truth",
    "Rerouted once",
    "More often",
    "Transfers",
)
EXPECTED = (
    "Plan for",
    "First estimate, min",
    "Plans",
    "Excess, min",
    "Passenger cost",
    "Over best",
)


def against_truth(trials: Sequence[PolicyTrial]) -> Table:
    """As Ghaemi's table 6.8. The increases are in the generalised time of the same passengers."""
    impacts = {each.policy: each.revisions[-1].impact for each in trials if each.revisions}
    truth = impacts.get(TRUTH)
    usual = max((impact.usual_minutes for impact in impacts.values() if impact), default=0) or 1
    rows: Table = []
    for trial in trials:
        if (own := impacts.get(trial.policy)) is None:
            rows.append(_without_plan(trial, AGAINST_TRUTH))
            continue
        over_truth = f"{(own.cost - truth.cost) / (usual + truth.cost):+.2%}" if truth else ""
        counts = trial.plans, trial.excess, own.affected, own.cost
        moves = own.rerouted_once, own.rerouted_more, own.transfers - own.usual_transfers
        shares = f"{own.cost / usual:+.2%}", over_truth
        rows.append(
            (
                trial.policy,
                *map(_whole, counts),
                *shares,
                *map(_whole, moves[:2]),
                f"{moves[2]:+,.0f}",
            )
        )
    return rows


def expected(trials: Sequence[PolicyTrial], start: int) -> Table:
    least = min((trial.passenger_cost for trial in trials), default=0)
    return [
        (
            trial.policy,
            _whole((trial.revisions[0].estimate.end - start) / 60),
            f"{trial.plans:.1f}",
            _whole(trial.excess),
            _whole(trial.passenger_cost),
            f"{trial.passenger_cost / least - 1:+.1%}" if least > 0 else "",
        )
        if trial.revisions
        else _without_plan(trial, EXPECTED)
        for trial in trials
    ]


def advice(trials: Sequence[PolicyTrial]) -> str:
    """Short solves differ by a few percent among themselves, so close rivals are named."""
    ranked = sorted(
        (each for each in trials if each.revisions), key=lambda each: each.passenger_cost
    )
    if not ranked:
        return "No policy has a plan, so none is recommended."
    best = ranked[0]
    name = "mean" if best.policy == "Mean" else f"{best.policy} quantile"
    close = [
        each.policy for each in ranked[1:] if each.passenger_cost <= 1.03 * best.passenger_cost
    ]
    rivals = f" Within 3% of it: {', '.join(close)}." if close else ""
    return f"Plan for the {name}: it has the least expected passenger cost.{rivals}"


def remarks(trials: Sequence[PolicyTrial]) -> list[str]:
    impacts = [each.impact for trial in trials for each in trial.revisions if each.impact]
    assumed = ["The passengers are assumed."] if any(each.assumed for each in impacts) else []
    gaps = [each.plan.gap for trial in trials for each in trial.revisions]
    loose = sum(gap is None or gap > LOOSE_GAP for gap in gaps)
    doubt = f"{loose} of the {len(gaps)} plans may be over {LOOSE_GAP:.0%} from the best."
    return [
        *assumed,
        *([doubt] if loose else []),
        *(f"{each.policy}: {each.problem}" for each in trials if each.problem),
    ]


def _whole(value: float) -> str:
    return f"{round(value):,}"


def _without_plan(trial: PolicyTrial, headings: tuple[str, ...]) -> tuple[str, ...]:
    return trial.policy, "No plan", *[""] * (len(headings) - 2)
