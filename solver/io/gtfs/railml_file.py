"""What a timetable needs of a railML 2 file, read a piece at a time and without a tree."""

import re
from collections import defaultdict
from typing import IO, NamedTuple

from solver.io.gtfs import limits
from solver.model.errors import InputError

_ROOT = re.compile(
    rb"(<\?.*?\?>|<!--.*?-->|<!.*?>|[^<])*+<(\w+:)?railml[\s>/]", re.IGNORECASE | re.DOTALL
)
HEAD_BYTES, _PIECE_BYTES = 1 << 14, 1 << 22
# The elements that are kept, each with those that are kept inside it.
_KEPT = {
    "ocp": {"geoCoord", "designator"},
    "category": set(),
    "timetablePeriod": set(),
    "operatingPeriod": {"operatingDay", "specialService"},
    "trainPart": {"operatingPeriodRef", "ocpTT"},
    "ocpTT": {"times", "sectionTT"},
    "train": {"trainPartSequence"},
    "trainPartSequence": {"trainPartRef"},
}
_UNUSED = {"track", "vehicle", "rostering", "connection", "operatingDayDeviance", "trainGroup"}


class Element(NamedTuple):
    """`inner` has the kept elements inside it, however deep."""

    tag: str
    attributes: dict[str, str]
    inner: list["Element"]

    def get(self, *names: str) -> str:
        """The first of these attributes that is filled."""
        values = (" ".join(self.attributes.get(name, "").split()) for name in names)
        return next(filter(None, values), "")

    def all(self, tag: str) -> list["Element"]:
        return [element for element in self.inner if element.tag == tag]


class Railml(NamedTuple):
    """`elements` are by tag. `unused` are the tags of what the file says besides."""

    elements: defaultdict[str, list[Element]]
    unused: set[str]


def starts_as_railml(head: bytes) -> bool:
    return _ROOT.match(head.replace(b"\0", b"")) is not None  # UTF-16 has a zero beside each letter


def parse_railml(file: IO[bytes], label: str) -> Railml:
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import DefusedXMLParser, ParseError

    reader = _Reader(label)
    parser = DefusedXMLParser(target=reader, forbid_dtd=True)
    try:
        while piece := file.read(_PIECE_BYTES):
            before = reader.count
            parser.feed(piece)
            if reader.count == before and len(piece) == _PIECE_BYTES:
                raise InputError(f"{label}: has megabytes without an element; export it again")
        parser.close()
    except InputError:
        raise
    except DefusedXmlException:
        raise InputError(f"{label}: has a DOCTYPE, which railML never needs; remove it") from None
    except ParseError as error:
        raise InputError(f"{label}: is not well-formed XML ({error}); export it again") from None
    except (LookupError, ValueError):
        raise InputError(f"{label}: is in an unknown encoding; save it as UTF-8") from None
    return reader.found


class _Reader:
    def __init__(self, label: str) -> None:
        self._label, self.count = label, 0
        self._open: list[Element | None] = []  # at each depth, the nearest element that is kept
        self.found = Railml(defaultdict(list), set())

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag, outer = name.rpartition("}")[2], self._open[-1] if self._open else None
        if not self._open and attributes.get("version", "2").strip()[:1] != "2":
            raise InputError(
                f"{self._label}: is railML {attributes['version'][:10]}; export it as railML 2"
            )
        self.count += 1
        if self.count > limits.MAX_XML_ELEMENTS or len(self._open) >= limits.MAX_XML_DEPTH:
            raise InputError(
                f"{self._label}: is over the limit of {limits.MAX_XML_ELEMENTS:,} elements, "
                f"{limits.MAX_XML_DEPTH} deep; export only the timetable, or fewer trains"
            )
        if tag in (_KEPT.get(outer.tag, ()) if outer else _KEPT):
            element = Element(tag, attributes, [])
            (outer.inner if outer else self.found.elements[tag]).append(element)
            outer = element
        elif tag in _UNUSED:
            self.found.unused.add(tag)
        self._open.append(outer)

    def end(self, name: str) -> None:
        self._open.pop()
