"""The unit search: rip up a few units that meet, and route each again through the gaps."""
