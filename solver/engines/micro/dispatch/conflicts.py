"""Where two trains of an area may want one resource, and which of those share one order."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import product
from typing import NamedTuple

from solver.engines.micro.dispatch.area import Area
from solver.engines.micro.dispatch.problem import NONE, Claim


class ResourceUse(NamedTuple):
    """One resource from one event on, by whichever of the operations in `claims` is in use.

    Without an event it is fixed. `present` is its start and end now, if its order is to stay.
    """

    event: int
    claims: tuple[tuple[int, int, int], ...]  # operation, lead, release
    earliest: int  # start
    latest: int  # end
    present: tuple[int, int] | None
    chains: frozenset[int]  # equal for occupations that are in use together


class Encounter(NamedTuple):
    """All encounters with one `order` are passed in the same order."""

    one: ResourceUse
    other: ResourceUse
    order: Hashable


class PossibleConflicts:
    def __init__(self, area: Area) -> None:
        self._area, problem = area, area.problem
        self._chain = _chains(area)
        self._by_train: defaultdict[int, defaultdict[int, list[ResourceUse]]]
        self._by_train = defaultdict(lambda: defaultdict(list))
        claims: defaultdict[tuple[int, int, int], list[tuple[int, Claim]]] = defaultdict(list)
        for index in area.windows:
            operation = problem.operations[index]
            for claim in operation.claims:
                key = operation.train, claim.resource, problem.event[operation.tail]
                claims[key].append((index, claim))
        for (train, resource, event), own in claims.items():
            self._by_train[train][resource].append(self._occupation(event, own))
        for resource, start, end, train in self._fixed():
            self._by_train[train][resource].append(
                ResourceUse(NONE, (), start, end, (start, end), frozenset())
            )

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
        problem = self._area.problem
        heads = {problem.event[problem.operations[at].head] for at, _, _ in occupation.claims}
        return (heads.pop(), occupation.chains) if len(heads) == 1 else None

    def _occupation(self, event: int, own: list[tuple[int, Claim]]) -> ResourceUse:
        area, problem = self._area, self._area.problem
        (first, claim), heads = own[0], (problem.operations[index].head for index, _ in own)
        present = area.kept.get(first)
        return ResourceUse(
            event,
            tuple((index, claim.lead, claim.release) for index, claim in own),
            min(area.windows[index][0] - claim.lead for index, claim in own),
            max(area.bounds[problem.event[head]][1] for head in heads)
            + max(claim.release for _, claim in own),
            present and (present[0] - claim.lead, present[1] + claim.release),
            frozenset(self._chain[index] for index, _ in own),
        )

    def _fixed(self) -> Iterator[tuple[int, int, int, int]]:
        problem = self._area.problem
        for reservations in problem.reserved.values():
            yield from reservations
        for index, (start, end) in self._area.fixed.items():
            operation = problem.operations[index]
            for resource, lead, release in operation.claims:
                yield resource, start - lead, end + release, operation.train


def _key(occupation: ResourceUse) -> Hashable:
    fixed = occupation.event == NONE
    return occupation.present if fixed else (occupation.event, occupation.chains)


def _shape(occupation: ResourceUse) -> Hashable:
    """Two resources that are held alike need one constraint."""
    return occupation.claims or occupation.present


def _chains(area: Area) -> dict[int, int]:
    """By operation: the first of those that follow each other without a branch or a merge."""
    operations = area.problem.operations
    leaving = Counter(operations[index].tail for index in area.windows)
    coming = Counter(operations[index].head for index in area.windows)
    into = {operations[index].head: index for index in area.windows}
    chain: dict[int, int] = {}
    for index in sorted(area.windows, key=area.windows.__getitem__):
        node = operations[index].tail
        rigid = leaving[node] == coming[node] == 1
        chain[index] = chain.get(into[node], index) if rigid else index
    return chain
