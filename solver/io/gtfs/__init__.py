"""A network from a GTFS feed. A feed has no infrastructure, so that is inferred from its trips."""

from solver.io.gtfs.findings import Finding
from solver.io.gtfs.import_feed import Imported, import_gtfs
from solver.io.gtfs.modes import MODES
from solver.io.gtfs.source import is_gtfs
from solver.io.gtfs.survey import RouteInfo, Survey, survey_gtfs

__all__ = [
    "MODES",
    "Finding",
    "Imported",
    "RouteInfo",
    "Survey",
    "import_gtfs",
    "is_gtfs",
    "survey_gtfs",
]
