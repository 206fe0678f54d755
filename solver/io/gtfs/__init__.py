"""A network from a GTFS feed or a railML timetable. The railway is inferred from the trips."""

from solver.io.gtfs.findings import Finding
from solver.io.gtfs.import_feed import Imported, import_gtfs, import_railml
from solver.io.gtfs.modes import MODES
from solver.io.gtfs.source import is_feed, is_gtfs, is_railml
from solver.io.gtfs.survey import RouteInfo, Survey, survey_gtfs

__all__ = [
    "MODES",
    "Finding",
    "Imported",
    "RouteInfo",
    "Survey",
    "import_gtfs",
    "import_railml",
    "is_feed",
    "is_gtfs",
    "is_railml",
    "survey_gtfs",
]
