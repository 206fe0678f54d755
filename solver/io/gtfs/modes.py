"""What a `route_type` means, basic or extended."""

import re

MODES = ("rail", "metro", "tram", "monorail", "funicular", "bus", "other")
DEFAULT_MODES = ("rail", "metro")
ON_TRACKS = MODES[:5]

_BASIC = {0: "tram", 1: "metro", 2: "rail", 3: "bus", 5: "tram", 7: "funicular", 11: "bus"}
_MONORAIL = (12, 405)
_BY_HUNDRED = {
    **dict.fromkeys((1, 3), "rail"),
    **dict.fromkeys((4, 5, 6), "metro"),
    **dict.fromkeys((2, 7, 8), "bus"),
    9: "tram",
    14: "funicular",
}
_CATEGORIES = {
    101: "High speed",
    102: "Long distance",
    103: "Interregional",
    105: "Sleeper",
    106: "Regional",
    107: "Tourist",
    109: "Suburban",
    300: "Suburban",
}
_REPLACEMENT = re.compile(
    r"\b(rail replacement|replacement bus|bus replacement|bus bridge|shuttle bus|bus shuttle"
    r"|\w*ersatzverkehr|(snel|stop|trein)bus|bus de substitution|bus sostitutivo)",
    re.IGNORECASE,
)
_BUS_CODE = re.compile(r"\b(bus|autobus|autocar|SEV|ZKA)(\b|\d)", re.IGNORECASE)
_BUS_STOP_ID = re.compile(r"OCECar\b|(?<![a-z])(bus|coach|autocar|SEV)(?![a-z])", re.IGNORECASE)
_BUS_STOP_NAME = re.compile(
    r"\b(bus|coach|autobus|autocar|SEV|ZOB|bus(bahnhof|station|halte\w*)|ersatzhalt\w*"
    r"|gare routi[eè]re|autostazione)\b",
    re.IGNORECASE,
)


def mode_of(route_type: int | None) -> str:
    if route_type is None:
        return "other"
    if route_type in _MONORAIL:
        return "monorail"
    return _BASIC.get(route_type) or _BY_HUNDRED.get(route_type // 100, "other")


def category_of(route_type: int | None) -> str:
    return _CATEGORIES.get(route_type or 0) or mode_of(route_type).capitalize()


def named_as_bus(short_name: str, long_name: str) -> bool:
    """A long name may well mention a bus station, so it has to say more than a short one."""
    return bool(_BUS_CODE.search(short_name) or _REPLACEMENT.search(f"{short_name} {long_name}"))


def is_bus_stop(stop_id: str, name: str, vehicle_type: int | None) -> bool:
    """`name` includes the platform's."""
    if vehicle_type is not None:
        return mode_of(vehicle_type) == "bus"
    return bool(_BUS_STOP_ID.search(stop_id) or _BUS_STOP_NAME.search(name))
