"""The terms of the trade and the labels of a scenario's settings, and what each means."""

from typing import NamedTuple

from solver.analysis.figures import PUNCTUAL_UNDER


class Term(NamedTuple):
    label: str
    meaning: str


TERMS = {
    "Added train": "A diversion, a shuttle, an empty run or an extra train.",
    "At your rates": "What the cancelled trains, lost kilometres, delay and buses cost in money.",
    "Bathtub curve": "Traffic over time: it falls when a disruption starts, stays low under the "
    "emergency timetable, and rises again in the recovery.",
    "Blockage": "One or all tracks of a stretch are closed for a time. A train that has already "
    "entered the stretch runs on.",
    "Blocking time": "The time for which a piece of track is kept for one train, from setting its "
    "route until it has been released.",
    "Bound": (
        "A cost below which no plan with the same recovery time can lie. "
        "A plan that reaches it is optimal."
    ),
    "Call": "A train at a station, whether it stops or passes.",
    "Cancelled run": "A run is a train between two adjacent stations. It is unavoidable if the "
    "disruption shuts it out, and chosen if the plan gives it up to save delay.",
    "Changed turn": "At the end of its route, a unit takes another train back than was planned.",
    "Composition": "The units that are coupled to form a train, in their order.",
    "Conflict": "Two trains need the same piece of track at once: their blocking times overlap.",
    "Contingency plan": "A plan made in advance for a blockage of one stretch.",
    "Corridor": "The chain of stations that runs down the side of the diagram.",
    "Cost": "Cancellations, delays and other changes, each times its weight.",
    "Delay at destination": "Minutes late where each train, or each part of one, ends.",
    "Delay minutes": "Arrival and departure delay, summed over every station of every train.",
    "Duty": "One driver's work for the day: the trains driven, and those ridden as a passenger.",
    "Extra stop": "A train waits at a station that it was planned to pass.",
    "First transition": "From the start of a disruption until the trains that it caught have "
    "turned.",
    "Flexible path": "A band within which a train may run early or late and hinder no other.",
    "Gap": "How far a plan's cost may at most lie above the best possible, as a share of its cost.",
    "Headway": "The least time between two trains that follow each other on one track.",
    "Held": "A train may not leave a station until its given delay has passed.",
    "Line": "Trains that share a route and a stopping pattern.",
    "Partial blockage": "Some tracks of a stretch are closed, and both directions share the rest.",
    "Passenger affected": "One who arrives later, goes another way, or is stranded.",
    "Passenger minutes": "The time that passengers lose in all. Waiting counts double, and each "
    "change of vehicle or route adds a penalty.",
    "Pin": "A decision of your own, which every plan must keep.",
    "Planned path": "Where and when the timetable has a train, before any disruption.",
    "Punctuality": "The share of the planned stops of the lines that are hit, from the first start "
    "to the end of recovery, that are made in time. A cancelled stop counts as a failure.",
    "Punctual arrival": "One of the stops made, from the first start to the end of recovery, "
    f"that is under {PUNCTUAL_UNDER // 60} minutes late.",
    "Recovery": "The time from the end of the last disruption until trains run as planned again.",
    "Run": "A train between two adjacent stations.",
    "Second transition": "From the first waiting train setting off until the last has got across.",
    "Section": "The line between two adjacent stations, with all its tracks.",
    "Short turn": "A unit turns back before the end of its route, and takes over a train of the "
    "other direction.",
    "Skipped stop": "A train passes a station at which it was planned to stop, to make up time.",
    "Speed limit": "Trains that enter a stretch within a given time must go slower on it.",
    "Stable phase": "The middle of a disruption, in which the reduced timetable repeats.",
    "Stabling": "Putting a unit away in a yard, which frees its platform.",
    "Switch": "Where a train can change from one track to another; also called points.",
    "Time–distance diagram": "Time runs across and the line runs down, so that each train is a "
    "sloping path: the steeper, the faster.",
    "Timetable back": "When the last train is on time again, or the last cancelled one was to end.",
    "Train cancelled": "A train that does not run at all, or not on all of its way.",
    "Train-km lost": "The length of all cancelled runs. A diverted train loses none.",
    "Unit": "The physical train, which works one train number after another.",
    "Wrong way": "A train uses the track of the other direction to get past a blockage.",
}


WEIGHTS = {
    "cancel": Term("Cancelled run", "For each train not run between two adjacent stations"),
    "arrival": Term("Minute of arrival delay", "For each minute, at every station"),
    "departure": Term("Minute of departure delay", "For each minute, at every station"),
    "cancel_minute": Term("Cancelled minute", "For each planned minute of a cancelled run"),
    "new_turn": Term("Unplanned turn", "For each turn that the timetable does not have"),
    "extra_stop": Term("Extra stop", "For each wait where a pass was planned"),
    "skip_stop": Term("Skipped stop", "For each skipped stop; leave it empty to skip none"),
    "spare_unit": Term("Spare unit", "For each unit that is called out of standing by"),
    "cut": Term("Cut train", "For each train that has a cancelled run"),
    "divert": Term("Diversion", "For each train that is diverted"),
    "added_km": Term("Added kilometre", "For each kilometre of a diversion or an added train"),
    "irregular": Term(
        "Irregular turn", "For each train that turns elsewhere than the one before it on its line"
    ),
    "bus": Term("Bus trip", "The passenger minutes that one bus must save to be worth ordering"),
}
OBJECTIVES = {
    "trains": Term("For trains", "The fewest cancellations and delays, by these weights."),
    "passengers": Term("For passengers", "The fewest minutes lost by passengers. It takes longer."),
}
BUS_FLEET = {
    "vehicles": Term("Vehicles", "How many buses can be had"),
    "seats": Term("Seats a bus", "Whoever finds no seat waits for the next"),
    "call_out": Term("Call-out time", "Seconds from the news until the first bus can leave"),
}
REPORTING = {
    "punctual_under": Term("Punctual under, s", "An arrival that is so late counts as late"),
    "currency": Term("Currency", "Stands before each sum of money"),
    "cancelled_train": Term("A cancelled train", "Your rate for each, wholly or in part"),
    "train_km": Term("A train-km lost", "Your rate for each"),
    "delay_minute": Term("A minute of delay", "Your rate for each, at the destination"),
    "bus_trip": Term("A bus trip", "Your rate for each trip of each bus"),
}
EXTRA_TIME = Term("Longest extra time", "Seconds that a diversion may add to a train's way")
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
    "diversions": Term("Diversions", "A train may go round a blockage by another line"),
    "added_trains": Term("Shuttles and empty runs", "Trains may be added to move units or people"),
    "setting_back": Term("Setting back", "A caught train may be emptied and run back"),
    "buses": Term("Timed buses", "A limited fleet of buses meets the turned trains"),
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
    "boarding_dwell": Term("Boarding stop", "The least stop for a failed train's passengers"),
    "max_extra_dwell": Term("Longest extra stop", "After a breakdown: beyond the planned dwell"),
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
    "macro": Term("Headways", "Macro level: headways keep trains apart."),
    "micro": Term("Blocking times", "Micro level: signals keep trains apart, on their routes."),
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
STOCK_PENALTIES = {
    "uncovered_trip": Term("Trip without units", "For each trip that is left without units"),
    "uncovered_minute": Term("… and each minute of it", "For each minute of such a trip"),
    "missing_carriage": Term("Carriage fewer than planned", "For each carriage, on each trip"),
    "extra_carriage": Term("Carriage more than planned", "For each carriage, on each trip"),
    "new_shunting": Term("New shunting", "Coupling or uncoupling that was not planned"),
    "cancelled_shunting": Term("Cancelled shunting", "Planned coupling or uncoupling left out"),
    "end_of_day": Term("Unit off balance at night", "For the balance at the end of the day"),
}
CREW_PENALTIES = {
    "uncovered_task": Term("Task without a driver", "A task is a train between relief stations"),
    "uncovered_round_trip": Term("… if it ends where it began", "Empty: as any other task"),
    "uncovered_minute": Term("… and each minute of it", "For each minute of such a task"),
    "uncovered_local_task": Term("Local task missed", "Work off the trains, such as a course"),
    "taxi": Term("Taxi home", "For each driver who cannot get home by train"),
    "changed_duty": Term("Changed duty", "For each driver who has to be told"),
    "new_task": Term("New task in a duty", "As driver or as passenger"),
    "new_transfer": Term("New transfer", "A change of trains that no planned duty has"),
}
OTHER_LABELS = {
    "alpha": "Passengers first, α",
    "turn_between": "A unit may turn into",
    "turn_stations": "Where trains may turn",
    "category_weights": "Weights by category",
    "time_limit": "Time limit",
}
