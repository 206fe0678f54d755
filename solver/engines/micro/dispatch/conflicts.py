"""Where two trains may want one resource, and which of those share one order."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from itertools import chain, product
from typing import NamedTuple

from solver.engines.micro.dispatch.problem import NONE, Claim
from solver.engines.micro.dispatch.windows import Windows


class ResourceUse(NamedTuple):
    """One resource from one event on, by whichever of the operations in `claims` is in use.

    Without an event it is a reservation.
    """

    event: int
    claims: tuple[tuple[int, int, int], ...]  # operation, lead, release
    earliest: int  # start
    latest: int  # end
    chains: frozenset[int]  # equal for occupations that are in use together


class Encounter(NamedTuple):
    """All encounters with one `order` are passed in the same order."""

    one: ResourceUse
    other: ResourceUse
    order: Hashable


class PossibleConflicts:
    def __init__(self, windows: Windows) -> None:
        self._windows, problem = windows, windows.problem
        self._chain = _chains(windows)
        self._by_train: defaultdict[int, defaultdict[int, list[ResourceUse]]]
        self._by_train = defaultdict(lambda: defaultdict(list))
        claims: defaultdict[tuple[int, int, int], list[tuple[int, Claim]]] = defaultdict(list)
        for index in windows.starts:
            operation = problem.operations[index]
            for claim in operation.claims:
                key = operation.train, claim.resource, problem.event[operation.tail]
                claims[key].append((index, claim))
        for (train, resource, event), own in claims.items():
            self._by_train[train][resource].append(self._occupation(event, own))
        for resource, start, end, train in chain.from_iterable(problem.reserved.values()):
            self._by_train[train][resource].append(ResourceUse(NONE, (), start, end, frozenset()))

    def between(self, one: int, other: int) -> list[Encounter]:
        """Of two trains."""
        pairs: dict[tuple[Hashable, ...], tuple[ResourceUse, ResourceUse]] = {}
        theirs = self._by_train[other]
        for resource, own in self._by_train[one].items():
            for a, b in product(own, theirs.get(resource, ())):
                apart = a.latest <= b.earliest or b.latest <= a.earliest
                if not apart and a.event != b.event and (one != other or a < b):
                    pairs[_shape(a), _shape(b)] = a, b
        orders = self._orders(pairs.values())
        return [Encounter(a, b, orders[_key(a), _key(b)]) for a, b in pairs.values()]

    def _orders(self, pairs: Iterable[tuple[ResourceUse, ResourceUse]]) -> dict[Hashable, Hashable]:
        """Trains cannot pass each other between two resources in a row that both need."""
        linked = list(pairs)
        parent: dict[Hashable, Hashable] = {
            (_key(a), _key(b)): (_key(a), _key(b)) for a, b in linked
        }

        def root(key: Hashable) -> Hashable:
            while parent[key] != key:
                key = parent[key] = parent[parent[key]]
            return key

        behind = {self._next(b): _key(b) for _, b in linked}
        for a, b in linked:
            ways = product((_key(a), self._next(a)), (_key(b), self._next(b), behind.get(_key(b))))
            for neighbour in ways:
                if None not in neighbour and neighbour in parent:
                    parent[root(neighbour)] = root((_key(a), _key(b)))
        return {key: root(key) for key in parent}

    def _next(self, occupation: ResourceUse) -> Hashable:
        problem = self._windows.problem
        heads = {problem.event[problem.operations[at].head] for at, _, _ in occupation.claims}
        return (heads.pop(), occupation.chains) if len(heads) == 1 else None

    def _occupation(self, event: int, own: list[tuple[int, Claim]]) -> ResourceUse:
        windows, problem = self._windows, self._windows.problem
        heads = (problem.operations[index].head for index, _ in own)
        return ResourceUse(
            event,
            tuple((index, claim.lead, claim.release) for index, claim in own),
            min(windows.starts[index][0] - claim.lead for index, claim in own),
            max(windows.events[problem.event[head]][1] for head in heads)
            + max(claim.release for _, claim in own),
            frozenset(self._chain[index] for index, _ in own),
        )


def _key(occupation: ResourceUse) -> Hashable:
    if occupation.event == NONE:
        return occupation.earliest, occupation.latest
    return occupation.event, occupation.chains


def _shape(occupation: ResourceUse) -> Hashable:
    """Two resources that are held alike need one constraint."""
    return occupation.claims or (occupation.earliest, occupation.latest)


def _chains(windows: Windows) -> dict[int, int]:
    """By operation: the first of those that follow each other without a branch or a merge."""
    operations = windows.problem.operations
    leaving = Counter(operations[index].tail for index in windows.starts)
    coming = Counter(operations[index].head for index in windows.starts)
    into = {operations[index].head: index for index in windows.starts}
    first: dict[int, int] = {}
    for index in sorted(windows.starts, key=windows.starts.__getitem__):
        node = operations[index].tail
        rigid = leaving[node] == coming[node] == 1
        first[index] = first.get(into[node], index) if rigid else index
    return first
