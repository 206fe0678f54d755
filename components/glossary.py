"""The labels of a scenario's settings, and what each means."""

from typing import NamedTuple


class Term(NamedTuple):
    label: str
    meaning: str


WEIGHTS = {
    "cancel": Term("Cancelled run", "For each train not run between two adjacent stations"),
    "arrival": Term("Minute of arrival delay", "For each minute, at every station"),
    "departure": Term("Minute of departure delay", "For each minute, at every station"),
    "cancel_minute": Term("Cancelled minute", "For each planned minute of a cancelled run"),
    "new_turn": Term("Unplanned turn", "For each turn that the timetable does not have"),
    "extra_stop": Term("Extra stop", "For each wait where a pass was planned"),
    "skip_stop": Term("Skipped stop", "For each skipped stop; leave it empty to skip none"),
}
STRATEGIES = {
    "combined": Term("Combined", "When a disruption starts, plan again for all known so far."),
    "sequential": Term("Sequential", "When a disruption starts, keep the earlier decisions."),
    "foresight": Term("Foresight", "Every disruption is known when the first one starts."),
}
MEASURES = {
    "retiming": Term("Retiming", "Trains may run later than planned"),
    "reordering": Term("Reordering", "Trains may use a track in another order than planned"),
    "cancelling": Term("Cancelling", "Runs may be cancelled"),
    "short_turning": Term("Short turning", "A unit may turn before the end of its route"),
    "terminal_turns": Term("Changed turns at terminals", "A unit may take another train back"),
    "yard_turns": Term("Turns by the yard", "A unit may clear its platform while it turns"),
    "extra_stops": Term("Extra stops", "A train may wait where a pass was planned"),
    "skipped_stops": Term("Skipped stops", "A train may skip a stop, if that has a weight"),
    "single_track_working": Term(
        "Single-track working", "Trains may use the other direction's track past a blockage"
    ),
}
RULES = {
    "headway": Term("Headway", "Between two trains on one track, the same way"),
    "crossing": Term("Crossing", "Between two trains on one track, opposite ways"),
    "platform_headway": Term("Platform headway", "From a departure to the next arrival there"),
    "turn_time": Term("Turn time", "The least time for an unplanned turn"),
    "min_dwell": Term("Shortest stop", "The least time for a planned stop"),
    "shunt_time": Term("Shunting time", "How long a unit holds a track to or from the yard"),
    "max_delay": Term("Longest delay", "For trains that had not yet set out"),
    "max_extra_run": Term("Longest extra run", "How much longer than planned a run may take"),
    "recovery": Term("Recovery", "From the last disruption's end until trains run as planned"),
    "supplement": Term("Supplement (a share)", "The part of a run's time that can be made up"),
    "brake_loss": Term("Braking loss", "Added to the run before an extra stop"),
    "start_loss": Term("Starting loss", "Added to the run after an extra stop"),
}
SIGNALLING = {
    "setup_time": Term("Setup", "To set the switches and clear the signal"),
    "sight_time": Term("Sight and reaction", "For the driver to see the signal and act on it"),
    "approach_time": Term("Approach", "Leave it empty to take the time in the block before"),
    "clearing_time": Term("Clearing", "For the whole train to leave a section"),
    "release_time": Term("Release", "For the signalling to free a section"),
    "acceleration": Term("Acceleration, m/s²", "Spreads a run's time over its blocks"),
    "braking": Term("Braking, m/s²", "Spreads a run's time over its blocks"),
    "signal_spacing": Term("Signal spacing, m", "In an assumed layout"),
}
LEVELS = {
    "macro": Term("Macro", "Headways keep trains apart."),
    "micro": Term("Micro", "Blocking times keep trains apart, on routes through the layout."),
}
FLEXIBILITY = {
    "threshold": Term("Threshold, seconds", "No slot ends more than this after the planned time"),
    "departure_weight": Term(
        "Departure weight", "What a second of departure slot is worth against one of arrival"
    ),
}
TURN_BETWEEN = {
    "line": "A train of its line",
    "category": "A train of its category",
    "any": "Any train",
}
