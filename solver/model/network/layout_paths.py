"""Which track sections of a layout a train can pass one after another."""

from collections.abc import Sequence
from itertools import pairwise
from operator import eq

from solver.model.network.layout import Layout


class TrackJoins:
    """Two sections are joined if either names the other, or a switch links them."""

    def __init__(self, layout: Layout) -> None:
        sections, switches = layout.sections, layout.switches.values()
        pairs = [(key, other) for key, section in sections.items() for other in section.joins]
        pairs += [(at.toe, leg) for at in switches for leg in (at.straight, at.diverging)]
        self._joined = {*pairs, *((other, one) for one, other in pairs)}
        self._leg_to_leg = {
            (one, at.toe, other): at.id
            for at in switches
            for one, other in ((at.straight, at.diverging), (at.diverging, at.straight))
        }
        # A misspelt neighbour is reported where it stands, and not again at each gap it leaves.
        self._misspelt = {one for one, other in self._joined if other not in sections}

    def obstacle(self, path: Sequence[str]) -> str | None:
        """Why no train can take these sections in order, with the fix."""
        if not self._joined.issuperset(pairwise(path)):
            return self._gap(path)
        if any(map(eq, path, path[2:])):
            at = next(path[step + 1] for step, one in enumerate(path) if one == path[step + 2])
            return f"turns back in {at}; list the track in the order of travel"
        if not self._leg_to_leg.keys().isdisjoint(zip(path, path[1:], path[2:], strict=False)):
            return self._across_switch(path)
        return None

    def _gap(self, path: Sequence[str]) -> str | None:
        for pair in pairwise(path):
            if pair not in self._joined and self._misspelt.isdisjoint(pair):
                return (
                    f"does not join up between {pair[0]} and {pair[1]}; add what lies between "
                    "them, or link them by joins or a switch"
                )
        return None

    def _across_switch(self, path: Sequence[str]) -> str:
        moves = zip(path, path[1:], path[2:], strict=False)
        one, toe, other = move = next(move for move in moves if move in self._leg_to_leg)
        return (
            f"passes from {one} through {toe} to {other}, the two legs of switch "
            f"{self._leg_to_leg[move]}; a train must use the toe's side and one leg"
        )
