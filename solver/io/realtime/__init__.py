"""GTFS-Realtime feeds, from files, recordings and servers, read into scenarios."""

from solver.io.realtime.reading import Reading, observe, replay

__all__ = ["Reading", "observe", "replay"]
