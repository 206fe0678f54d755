"""What a plan says about the conflicts that its timetable has."""

from solver.checking import check_network
from solver.checking.own_conflicts import own_conflicts
from solver.model.network import Network
from solver.model.network.rules import Rules

CONFLICTS_NOTE, OWN_CONFLICT = "The planned timetable has", "Your own change leaves a conflict: "
"""How the notes begin."""

_NAMED = 3


def conflict_notes(network: Network, rules: Rules) -> tuple[str, ...]:
    own = own_conflicts(network, rules)
    more = f"; and {len(own) - 1:,} more" * (len(own) > 1)
    return (*(f"{OWN_CONFLICT}{first}{more}." for first in own[:1]), *_planned(network, rules))


def _planned(network: Network, rules: Rules) -> tuple[str, ...]:
    if not (found := check_network(network, rules)):
        return ()
    count = "a conflict" if len(found) == 1 else f"{len(found):,} conflicts"
    own = network.rules
    same = (rules.platform_headway, rules.shunt_time) == (own.platform_headway, own.shunt_time)
    under = "" if same else " under this scenario's rules"
    named = [conflict.message for conflict in found[:_NAMED]]
    named += [f"and {len(found) - _NAMED:,} more"] * (len(found) > _NAMED)
    return (f"{CONFLICTS_NOTE} {count}{under}, which the plan may keep: {'; '.join(named)}.",)
