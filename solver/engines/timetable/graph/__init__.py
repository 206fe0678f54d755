"""The event graph: arrivals and departures joined by links. A unit is a path of links."""
