"""A railway: stations, sections, track layout, timetable, demand, rolling stock and crew."""

from solver.model.network.network import (
    MAX_SPARES,
    MAX_TRACKS,
    Call,
    Network,
    Section,
    Station,
    Train,
)

__all__ = ["MAX_SPARES", "MAX_TRACKS", "Call", "Network", "Section", "Station", "Train"]
