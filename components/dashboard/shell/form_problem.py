"""Why a form was refused, said beside it for as long as the form stays as it was."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dash import Dash, Output, html

from components.dashboard.state.parts import Part
from components.dashboard.state.tab import Tab
from components.text.problems import summary
from solver.model.errors import InputError


class FormProblem:
    """Declare one at the top of a module, with the parts of the document that the form reads."""

    def __init__(self, id_: str, *form: Part) -> None:
        self.id, self._said, self._form = id_, Part("problems", id_), form

    def layout(self) -> html.Div:
        return html.Div(id=self.id, role="alert", className="problem")

    @contextmanager
    def explained(self, tab: Tab) -> Iterator[None]:
        """An `InputError` within is shown, and the edits made within do not count."""
        before = tab.document
        try:
            yield
        except InputError as error:
            tab.document = before
            tab.set(self._said, [summary(error), *map(tab.get, self._form)])
        else:
            tab.set(self._said, None)

    def text(self, said: list[Any] | None, *form: Any) -> str:
        return said[0] if said and said[1:] == list(form) else ""

    def register(self, app: Dash) -> None:
        inputs = (part.input for part in (self._said, *self._form))
        app.callback(Output(self.id, "children"), *inputs)(self.text)
