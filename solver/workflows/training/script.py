"""An instructor's script, typed as lines such as "08:20 Phase: Stabilise"."""

import re

from solver.model.clock import parse_clock, short_clock
from solver.model.errors import InputError
from solver.workflows.training.drill import LONGEST_MESSAGE, MOST_MESSAGES, Message

_PHASE = re.compile(r"phase\s*:\s*", re.IGNORECASE)


def parse_script(text: str, source: str) -> tuple[Message, ...]:
    if len(lines := text.splitlines()) > 2 * MOST_MESSAGES:
        raise InputError(f"{source}: has {len(lines):,} lines; keep it to {MOST_MESSAGES}")
    return tuple(
        _message(line, f"{source}, line {number}")
        for number, line in enumerate(lines, start=1)
        if line.strip()
    )


def _message(line: str, place: str) -> Message:
    time, words = [*line.split(maxsplit=1), ""][:2]
    try:
        at = short_clock(parse_clock(time))
    except ValueError:
        raise InputError(f"{place}: does not start with a time; write 08:20 and the text") from None
    phase = _PHASE.match(words)
    if not 0 < len(words := words[phase.end() if phase else 0 :].strip()) <= LONGEST_MESSAGE:
        raise InputError(
            f"{place}: give a text of 1 to {LONGEST_MESSAGE} characters after the time"
        )
    return Message.model_validate({"at": at, "text": words, "phase": bool(phase)})
