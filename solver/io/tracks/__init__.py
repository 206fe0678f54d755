"""Real track laid under a network: from OpenStreetMap, or an infrastructure manager's GeoJSON."""

from solver.io.tracks.import_tracks import import_tracks
from solver.io.tracks.read import is_track_file

__all__ = ["import_tracks", "is_track_file"]
