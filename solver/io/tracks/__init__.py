"""Real track laid under a network: from OpenStreetMap, or an infrastructure manager's GeoJSON."""

from solver.io.tracks.import_tracks import import_tracks

__all__ = ["import_tracks"]
