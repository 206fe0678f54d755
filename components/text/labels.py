"""The solver's messages in the page's words: labels for keys, and stations' names for codes."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from components.text import glossary
from components.text.passengers import ROUTE_CHOICE
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.scenario.packed_plan import START_AGAIN

GROUPS = {
    "weights": ("weight", glossary.WEIGHTS),
    "category_weights": ("weight", glossary.WEIGHTS),
    "rules": ("rule", glossary.RULES | glossary.SIGNALLING),
    "measures": ("measure", glossary.MEASURES),
    "reporting": ("setting", glossary.REPORTING),
    "buses": ("bus setting", glossary.BUS_FLEET),
    "diversions": ("limit", {"max_extra_time": glossary.EXTRA_TIME}),
    "flexibility": ("setting", glossary.FLEXIBILITY),
    "passengers": ("passenger setting", ROUTE_CHOICE),
    "stock_penalties": ("stock penalty", glossary.STOCK_PENALTIES),
    "crew_penalties": ("crew penalty", glossary.CREW_PENALTIES),
}
_LABELS = {key: term.label for _, terms in GROUPS.values() for key, term in terms.items()}
_LABELS |= glossary.OTHER_LABELS
_SETTING = re.compile(rf"(?:\b[Tt]he )?\b({'|'.join(GROUPS)})\.(?:([^:;]+?)\.)?([a-z_]+)\b")
_KEY = re.compile(r"['`]?\b([a-z]+(?:_[a-z]+)+|^alpha)\b['`]?")
_KIND = re.compile(r"\b((?:disruption|pin) \d+) \(\w+\)")
# A code may be any word, so it counts only where a place is expected.
_CODE = r"[^\s,;()–]*[^\s,;()–.:]"
_PLACES = re.compile(
    r"\b(?:at|from|to|between|leaves|reaches|beyond|of|in|via|use)\s+"
    rf"(?=({_CODE}(?:(?:, | and | or | ?– ?){_CODE})*))"
)


def with_labels(text: str, network: Network | None = None) -> str:
    text = _KIND.sub(r"\1", text.replace(START_AGAIN, "reset the clock"))
    text = _KEY.sub(_key, _SETTING.sub(_setting, text))
    return text if network is None else _with_names(text, network)


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + "." * (not text.endswith((".", "?", ":")))


@contextmanager
def labelled_problems(network: Network) -> Iterator[None]:
    """Rewords the `InputError` of a block. For what was set on the page, and not in a file."""
    try:
        yield
    except InputError as error:
        raise InputError(sentence(with_labels(at, network)) for at in error.problems) from None


def _setting(found: re.Match[str]) -> str:
    group, owner, key = found.groups()
    kind, terms = GROUPS[group]
    if key not in terms:
        return found[0]
    return f"the {kind} “{terms[key].label}”" + (f" for {owner}" if owner else "")


def _key(found: re.Match[str]) -> str:
    return f"“{_LABELS[found[1]]}”" if found[1] in _LABELS else found[0]


def _with_names(text: str, network: Network) -> str:
    def name(found: re.Match[str]) -> str:
        """A number may as well be an amount or a train."""
        is_code = found[0] in network.stations and found[0] not in network.trains
        is_amount = found[0].isdigit() and len(found[0]) < 4
        return station_name(network, found[0]) if is_code and not is_amount else found[0]

    names = tuple(station.name for station in network.stations.values() if " " in station.name)
    for places in reversed(list(_PLACES.finditer(text))):
        start, end = places.span(1)
        if not text.startswith(names, start):  # the first word of a name may be a code
            text = text[:start] + re.sub(_CODE, name, text[start:end]) + text[end:]
    return text
