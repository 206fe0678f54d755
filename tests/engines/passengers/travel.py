"""Small helpers for the passengers' tests."""

from dataclasses import replace

from solver.engines.passengers.impact import passenger_impact
from solver.engines.passengers.loads import train_loads
from solver.model.clock import parse_clock
from solver.model.network.demand import Demand
from tests.railways import make_plan, scenario


def wanting(network, *rows):
    """Each row reads "A C 07:50-08:00 100"."""
    demand = [
        Demand(origin, destination, *map(parse_clock, times.split("-")), float(passengers))
        for origin, destination, times, passengers in map(str.split, rows)
    ]
    return replace(network, demand=tuple(demand))


def impact_of(network, case, changes=None, **options):
    return passenger_impact(network, case, make_plan(network, case, changes), **options)


def usual_loads(network, **settings):
    """By train, the load on each run of an undisturbed day."""
    case = scenario(passengers=settings)
    plan = make_plan(network, case)
    loads = train_loads(network, plan, passenger_impact(network, case, plan), list(network.trains))
    return {train: [run.before for run in runs] for train, runs in loads.items()}


def ridden(legs):
    """Such as "1 A-B, bus B-C"."""
    return ", ".join(f"{leg.train or 'bus'} {leg.origin}-{leg.destination}" for leg in legs)
