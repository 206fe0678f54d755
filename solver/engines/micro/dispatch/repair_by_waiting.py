"""The gentlest repair: trains keep their paths, and wait for each other."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from solver.engines.micro.dispatch.kernels import edits
from solver.engines.micro.dispatch.kernels.state import Numbers
from solver.engines.micro.dispatch.problem import FOREVER, NONE
from solver.engines.micro.dispatch.workspace import NO_NODES, Workspace

_NODES_AT_ONCE = 400
_MINUTES_A_MEETING, _MOST_PASSES = 15, 8  # how often one unit may get ahead of one other


class Waiting:
    """Units use each resource as they come. Where that cannot work, two of them change order.

    Failing that, one is `cut` at a time, and stands until another.
    """

    def __init__(self, workspace: Workspace, cut: Callable[[int, int, int], bool]) -> None:
        self._workspace, self._state, self._cut = workspace, workspace.state, cut
        self._units, self._times = self._state.visits["unit"], self._state.visits["time"]
        self._cuts, self._passes = Counter[int](), Counter[tuple[int, int]]()
        self._went_first: dict[tuple[int, int], int] = {}  # when one last got ahead of the other

    def steps(self) -> Iterator[None]:
        """The schedule is mended in order of time, so that a failure undoes little."""
        nodes = self._workspace.nodes_in_use()
        edits.retime(self._state, nodes, NO_NODES, False)
        nodes = nodes[np.argsort(self._times[nodes], kind="stable")]
        for first in range(0, len(nodes), _NODES_AT_ONCE):
            suspects = nodes[first : first + _NODES_AT_ONCE]
            while not edits.retime(self._state, NO_NODES, suspects, True):
                chain = self._pushes()
                if len(changed := self._change_order(chain)):
                    suspects = np.union1d(suspects, changed)
                elif not self._cut_one(chain):
                    break
                yield

    def _pushes(self) -> list[int]:
        """The node at which retiming failed, the one that pushed it, and so on."""
        node, chain = int(self._workspace.status["late"]), dict[int, None]()
        pushed_by = self._state.marks["pushed_by"]
        while node != NONE and node not in chain:
            chain[node] = None
            node = pushed_by.item(node)
        return [*chain] if node == NONE else [*chain, node]

    def _change_order(self, chain: list[int]) -> Numbers:
        """At the link of the chain where that costs least. Gives the nodes that it concerns."""
        state, units, times = self._state, self._units, self._times
        options, within = [], _MINUTES_A_MEETING * self._workspace.minute
        if len(set(units[chain].tolist())) > 2 or np.ptp(times[chain]) > within:
            return NO_NODES
        for behind, ahead in pairwise(chain):
            pair, previous = (units[behind], units[ahead]), state.visits[ahead]["previous"]
            if pair[0] == pair[1] or previous == NONE or self._is_past(previous):
                continue
            apart = abs(self._went_first.get(pair[::-1], -FOREVER) - times[behind])
            if apart > within and self._passes[pair] < _MOST_PASSES:
                head = state.operations[state.visits[behind]["operation"]]["head"]
                options.append((times[head] - times[previous], behind, pair))
        for _, behind, pair in sorted(options):
            self._passes[pair] += 1
            if count := edits.overtake(state, behind, int(pair[1])):
                self._went_first[pair] = times[behind]
                return state.order[:count]
        return NO_NODES

    def _is_past(self, node: int) -> bool:
        if (index := self._state.visits[node]["operation"]) == NONE:
            return False
        operation = self._workspace.problem.operations[index]
        return operation.opens == operation.closes and bool(operation.claims)

    def _cut_one(self, chain: list[int]) -> bool:
        """The first unit that is pushed, or else the one that pushes it, each time a bit sooner.

        All the others in the chain then keep their paths.
        """
        units, times = self._units, self._times
        links = [link for link in pairwise(chain) if units[link[0]] != units[link[1]]]
        nodes = links[-1] if links else chain[-1:]
        if self._is_past(nodes[0]):
            nodes = nodes[::-1]
        culprits = {units.item(node): times.item(node) for node in nodes}
        self._cuts.update(culprits.keys())
        minute = self._workspace.minute
        cuts = [(unit, time - self._cuts[unit] * minute) for unit, time in culprits.items()]
        cuts += [(unit, time) for time in (-FOREVER, -2 * FOREVER) for unit in culprits]
        return any(self._cut(unit, time, time) for unit, time in cuts)
