"""A disruption that has been moved or stretched on the diagram; see assets/drag.js."""

from typing import Any

from components.dashboard.state.commands import command
from components.dashboard.state.tab import Tab
from components.dashboard.what_if.disruption_form import change_disruptions
from components.figures import drawn_disruptions
from solver.model.clock import parse_clock, short_clock
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import Disruption


@command
def drag_disruption(tab: Tab, key: str, drag: dict[str, Any]) -> None:
    """A stretch that takes a longer way than the shortest becomes several disruptions."""
    changed: dict[str, Disruption] = {}
    for each, disruption in tab.case.disruptions.items():
        if each != key:
            changed[each] = disruption
            continue
        [entry] = Scenario(disruptions=(disruption,)).to_dict()["disruptions"]
        pieces: Any = drawn_disruptions.dragged(
            tab.case.network, tab.frame["corridor"], entry, drag
        )
        for piece in pieces:  # it cannot become known after it starts
            if isinstance(disruption.known, int) and "start" in drag:
                piece["known"] = short_clock(min(disruption.known, parse_clock(piece["start"])))
        first, *more = Scenario(disruptions=pieces).disruptions
        changed |= {key: first, **{tab.new_id(): piece for piece in more}}
    change_disruptions(tab, changed)
