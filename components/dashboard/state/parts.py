"""The parts of the document that callbacks draw from. They read them, and never write them."""

from typing import Any

from dash import Input, State

from components.dashboard.state.document import SOLVE_JOB, Path

PARTS: dict[str, Path] = {}
"""By the id of its store. assets/scripts/document.js updates a store when its part changes."""


class Part:
    """Declare one at the top of a module. It holds `None` while the document has no such key."""

    def __init__(self, *path: str) -> None:
        self.path, self.id = path, "-".join(("document", *path))
        PARTS[self.id] = path

    @property
    def input(self) -> Any:
        return Input(self.id, "data")

    @property
    def state(self) -> Any:
        return State(self.id, "data")

    def __truediv__(self, key: str) -> Path:
        return (*self.path, key)


CASE, NETWORK, TITLE = Part("case"), Part("case", "network"), Part("title")
SOLVING = Part(*SOLVE_JOB)
FRAME, VIEWPORT = Part("frame"), Part("viewport")
VIEW = Part("view")
"""Which chart and list are on display. It is saved with a scenario, and undone with an opening."""
STORED = Part("stored")
"""It changes whenever this tab saves, renames or deletes a scenario or a network."""

SHOWN = "shown-plan"  # the name that the workspace gave the best plan so far
LISTED = "listed-plan"  # the name of the plan that the panels have received
ADDRESS = "address"  # its hash says which page is on display, so that Back works
WHAT_IF, COMPARE, PASSENGERS, DURATION = "#what-if", "#compare", "#passengers", "#duration"
RESOURCES, TRAINING, BOOK, NETWORKS = "#stock-and-crew", "#training", "#book", "#networks"
