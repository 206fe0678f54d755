"""What an import assumed, repaired or dropped."""

from collections.abc import Iterable
from typing import Literal, NamedTuple, get_args

Kind = Literal["corrected", "measured", "assumed", "repaired", "dropped"]


class Finding(NamedTuple):
    """One cause, with the trips, stations or sections that it concerns."""

    kind: Kind
    message: str
    subjects: tuple[str, ...] = ()


class Findings:
    """Gathers subjects under their cause."""

    def __init__(self) -> None:
        self._subjects: dict[tuple[Kind, str], dict[str, None]] = {}

    def note(self, kind: Kind, message: str) -> None:
        self._subjects.setdefault((kind, message), {})

    def add(self, kind: Kind, message: str, subjects: Iterable[str]) -> None:
        """Without subjects there is nothing to report."""
        for subject in subjects:
            self._subjects.setdefault((kind, message), {})[subject] = None

    def listed(self) -> tuple[Finding, ...]:
        """Losses first, then repairs, assumptions, what real track shows, and corrections."""
        found = [Finding(*cause, tuple(subjects)) for cause, subjects in self._subjects.items()]
        return tuple(sorted(found, key=lambda finding: -get_args(Kind).index(finding.kind)))
