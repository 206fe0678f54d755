"""The time that a train loses by being stopped at a signal."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from solver.model.network.block_times import BlockLeg, Paces
from solver.model.network.rules import Rules


class StopLosses(NamedTuple):
    """In one block. A train that takes longer has braked to a stand at the signal at its end.

    One that enters from a stand needs `starting` more, and may take that much longer too.
    """

    longest_without_a_stop: int
    starting: int


def stop_losses(rules: Rules, length: float, usual: int) -> StopLosses:
    """For a train that takes `usual` seconds for the block if nothing is in its way."""
    speed = length / max(usual, 1)
    braking, starting = (round(speed / (2 * rate)) for rate in (rules.braking, rules.acceleration))
    return StopLosses(usual + braking, starting)


def usual_times(legs: Sequence[BlockLeg], least: int) -> list[int]:
    """The planned times, or each block's share of a run that has to take `least`."""
    whole = sum(leg.least for leg in legs)
    return [max(leg.planned, -(-leg.least * max(least, whole) // max(whole, 1))) for leg in legs]


def starting_losses(
    paces: Paces, legs: Sequence[BlockLeg], least: int, moments: Sequence[int]
) -> list[int]:
    """What each block of a run with these moments takes longer, after a stop at its signal."""
    found, stood = [], False
    for leg, usual, (enters, leaves) in zip(
        legs, usual_times(legs, least), pairwise(moments), strict=True
    ):
        longest, starting = stop_losses(paces.rules, paces.layout.block_length(leg.block), usual)
        found.append(starting * stood)
        stood = leaves - enters > longest + found[-1]
    return found
