"""A line A–B–C–D with a train each way every half hour, and plans for it worked out on paper."""

from solver.model.clock import parse_clock, short_clock
from tests.railways import blockage, make_plan, railway, scenario, station, train


def _calls(stations, start):
    """Five minutes a run, and a minute at each stop."""
    first, second, third, last = stations
    at = [short_clock(parse_clock(start) + 60 * minutes) for minutes in (0, 5, 6, 11, 12, 17)]
    return f"{first} {at[0]}, {second} {at[1]}-{at[2]}, {third} {at[3]}-{at[4]}, {last} {at[5]}"


def shuttle(**rules):
    starts = ("08:00", "08:30", "09:00", "09:30")
    return railway(
        [station("A", 4, yard=True), station("B"), station("C"), station("D", 4, yard=True)],
        *(train(f"e{n}", _calls("ABCD", start)) for n, start in enumerate(starts, 1)),
        *(train(f"w{n}", _calls("DCBA", start)) for n, start in enumerate(starts, 1)),
        **rules,
    )


NETWORK = shuttle()
BLOCKED = scenario(blockage("B", "C", "08:03", "09:10"))
TURNS = {
    "e1": "A 08:00, B 08:05 >w1; C 08:12, D 08:17",
    "w1": "D 08:00, C 08:05 >e1; B 08:12, A 08:17",
    "e2": "A 08:30, B 08:35 >w2; C 08:42, D 08:47",
    "w2": "D 08:30, C 08:35 >e2; B 08:42, A 08:47",
}
THIRD_TURNS = {
    "e3": "A 09:00, B 09:05 >w3; C 09:12, D 09:17",
    "w3": "D 09:00, C 09:05 >e3; B 09:12, A 09:17",
}
THIRD_WAITS = {
    "e3": "A 09:00, B 09:05-09:10, C 09:15-09:16, D 09:21",
    "w3": "D 09:00, C 09:05-09:10, B 09:15-09:16, A 09:21",
}
ALL_TURN = make_plan(NETWORK, BLOCKED, TURNS | THIRD_TURNS)
LAST_WAITS = make_plan(NETWORK, BLOCKED, TURNS | THIRD_WAITS)
