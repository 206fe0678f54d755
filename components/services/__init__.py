"""What the server keeps for all its users: networks, saved cases, drills and workers."""
