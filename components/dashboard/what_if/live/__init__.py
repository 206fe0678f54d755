"""Following a realtime feed or a recording, with a new plan for each message."""
