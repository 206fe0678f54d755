"""A short line with seats, and breakdowns on it."""

from dataclasses import replace
from random import Random

from solver import Breakdown, reschedule
from solver.model.clock import short_clock
from tests.railways import halt, railway, scenario, station, train

AMPLE_SECONDS = 600


def seated(one, free_seats, passengers=1000):
    return one._replace(free_seats=free_seats, passengers=passengers)


def line(*others, **rules):
    """Train 1 is the one to fail. Train 2 passes B and C, and train 3 stops at both."""
    return railway(
        [station("A", 3, yard=True), halt("B", 4, 2), halt("C", 4, 2), station("D", 3)],
        train("1", "A 08:00, B 08:10-08:12, C 08:22-08:24, D 08:34"),
        *others
        or (
            seated(train("2", "A 08:20, (B) 08:28, (C) 08:36, D 08:44"), 30),
            seated(train("3", "A 09:00, B 09:10-09:12, C 09:22-09:24, D 09:34"), 50),
        ),
        **{"brake_loss": 120, "start_loss": 60, "min_dwell": 120, **rules},
    )


def failure(groups=None, end="08:30", **fields):
    groups = {"C": 20, "D": 60} if groups is None else groups
    failed = Breakdown(train="1", between=("A", "B"), start="08:05", end=end, groups=groups)
    return scenario(failed, **fields)


def solved(network, case, **options):
    return reschedule(network, case, time_limit=AMPLE_SECONDS, **options)


def with_a_random_failure(network, seed):
    """Seats on every train, and a breakdown of one that has far to go."""
    chance = Random(seed)
    trains = {
        key: seated(one, chance.choice([0, 20, 50]), chance.choice([None, 0, 300, 800]))
        for key, one in network.trains.items()
    }
    failing = chance.choice(list(trains.values()))
    place = chance.randrange(max(1, len(failing.calls) // 2))
    left, reached, *ahead = failing.calls[place:]
    start = chance.randint(left.departure, reached.arrival)
    failed = Breakdown(
        train=failing.id,
        between=(left.station, reached.station),
        start=short_clock(start),
        end=short_clock(start + chance.randint(60, 1500)),
        groups={call.station: chance.randint(0, 60) for call in ahead},
    )
    rules = {"boarding_dwell": chance.choice([0, 90, 180]), "brake_loss": chance.choice([0, 40])}
    case = scenario(failed, alpha=chance.choice([0, 0.5, 0.8, 1]), rules=rules)
    return replace(network, trains=trains), case


def times(plan, number):
    events = ((call.arrival, call.departure) for call in plan.trains[number])
    return [short_clock(time) for both in events for time in both if time is not None]
