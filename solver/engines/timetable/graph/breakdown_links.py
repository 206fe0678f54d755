"""What a breakdown, and the stops for its passengers, change in the event graph's links."""

import numpy as np

from solver.engines.timetable.graph.records import FOREVER, NONE, RUN, STABLE, STAY, TURN, Records
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.model.network.call_table import Flags


def links_after_breakdowns(problem: DecisionProblem, events: Records, links: Records) -> Records:
    """A failed train keeps its track, takes as long as it must, and then leaves service."""
    row, kind = events["row"][links["tail"]], links["kind"]
    failed = problem.failed_runs
    links["most"][(kind == RUN) & failed[row]] = FOREVER
    pulled_in = np.roll(failed, 1)[row] & (links["run"] == NONE) & (links["pool"] != NONE)
    stays = kind == STAY
    links["most"][stays] = np.minimum(links["most"], problem.longest_dwells[row])[stays]
    allowed = (~pulled_in | (kind == STABLE)) & _suit_rides(problem, events, links)
    boards = stays & problem.boarding_calls[row]
    links["least"][boards] = np.maximum(links["least"][boards], problem.boarding_dwell)
    return links[allowed & (links["least"] <= links["most"])]


def suit_boarding(problem: DecisionProblem, links: Records) -> tuple[Flags, Flags]:
    """Whether passengers could get on or off at each link's tail, and at its head."""
    platform = np.append(problem.tracks.has_platform, True)  # a run holds no pool
    long_enough = (links["kind"] != STAY) | (links["most"] >= problem.boarding_dwell)
    out = np.where(links["kind"] == TURN, links["pool"], links["pool_out"])
    return platform[links["pool"]] & long_enough & ~links["skips"], platform[out]


def _suit_rides(problem: DecisionProblem, events: Records, links: Records) -> Flags:
    at_tail, at_head = (
        problem.boarding_calls[events["row"][links[end]]] for end in ("tail", "head")
    )
    tail_suits, head_suits = suit_boarding(problem, links)
    return (tail_suits | ~at_tail) & (head_suits | ~at_head)
