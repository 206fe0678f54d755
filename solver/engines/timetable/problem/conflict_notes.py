"""What a plan says about the conflicts that its timetable has."""

from solver.checking import check_network
from solver.model.network import Network
from solver.model.network.rules import Rules

CONFLICTS_NOTE = "The planned timetable has"
"""How the note begins."""

_NAMED = 3


def conflict_notes(network: Network, rules: Rules) -> tuple[str, ...]:
    if not (found := check_network(network, rules)):
        return ()
    count = "a conflict" if len(found) == 1 else f"{len(found):,} conflicts"
    own = network.rules
    same = (rules.platform_headway, rules.shunt_time) == (own.platform_headway, own.shunt_time)
    under = "" if same else " under this scenario's rules"
    named = [conflict.message for conflict in found[:_NAMED]]
    named += [f"and {len(found) - _NAMED:,} more"] * (len(found) > _NAMED)
    return (f"{CONFLICTS_NOTE} {count}{under}, which the plan may keep: {'; '.join(named)}.",)
