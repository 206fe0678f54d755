"""The words for a plan's passenger impact and its settings, on screen and on the command line."""

from typing import NamedTuple

from components.text.glossary import Term
from solver.engines.passengers.results import PassengerImpact
from solver.io.exports.passengers import to_the_minute

ROUTE_CHOICE = {
    "waiting_weight": Term("Minute of waiting", "In generalised minutes, at the origin"),
    "riding_weight": Term("Minute on board", "In generalised minutes"),
    "transfer_weight": Term("Minute at a transfer", "In generalised minutes"),
    "transfer_penalty": Term("Transfer", "Generalised minutes for each change of vehicle"),
    "rerouting_penalty": Term("Rerouting", "Generalised minutes for each change of route"),
    "stranded_penalty": Term("Stranded passenger", "Generalised minutes in the passenger cost"),
    "logit_scale": Term("Logit scale", "The higher, the more passengers take the best route"),
    "max_transfers": Term("Most transfers", "On one route"),
    "min_transfer_time": Term("Shortest transfer, s", "From arrival to departure"),
    "max_transfer_time": Term("Longest transfer, s", "From arrival to departure"),
    "max_detour": Term("Longest detour", "Of a route with transfers, over the shortest distance"),
    "max_wait": Term("Longest usual wait, s", "Whoever waits longer on any day is not counted"),
    "max_lateness": Term("Stranded beyond, s", "Whoever would arrive later than this gives up"),
    "max_pairs": Term("Most station pairs", "Only the busiest pairs of the demand are assigned"),
    "buses": Term("Replacement buses", "Over each stretch where all tracks are closed"),
    "bus_lead_time": Term("First bus after, s", "From the start of the disruption"),
    "bus_headway": Term("Bus every, s", "Each way"),
    "bus_dwell": Term("Bus stop, s", "At each station on the way"),
    "bus_kmh": Term("Bus speed, km/h", "Over the distance by rail"),
}
MEANINGS = {
    "Passenger cost": "The extra generalised time, and a penalty for each stranded passenger.",
    "Affected": "Passengers who take another route, arrive a minute or more off, or are stranded.",
    "Stranded": "Passengers who are left without a route that arrives within the limit.",
    "Extra time": "Generalised minutes of those who arrive: weighted waiting, riding and "
    "transfer time, and the penalties for transfers and reroutings.",
    "Transfers": "How many more changes of vehicle those who arrive make than usual.",
    "Reroutings": "How often passengers who have set out must change their route.",
}


class Figure(NamedTuple):
    name: str
    value: str
    detail: str


def impact_figures(impact: PassengerImpact) -> list[Figure]:
    hit = impact.affected - impact.stranded
    each = f", {impact.extra_minutes / hit:,.0f} each" if hit >= 0.5 else ""
    stranded = f"adding {whole(impact.cost - impact.extra_minutes)} to the cost"
    values = [
        (whole(impact.cost), f"gen. minutes, {impact.increase:+.1%}"),
        (whole(impact.affected), f"of {whole(impact.travelling)} travelling"),
        (whole(impact.stranded), stranded if impact.stranded else "all get through"),
        (whole(impact.extra_minutes), f"gen. minutes{each}"),
        (
            f"{round(impact.transfers - impact.usual_transfers):+,}",
            f"{whole(impact.bus_passengers)} take a bus",
        ),
        (whole(impact.reroutings), f"{whole(impact.rerouted_more)} twice or more"),
    ]
    return [Figure(name, *value) for name, value in zip(MEANINGS, values, strict=True)]


def whole(amount: float) -> str:
    return f"{round(amount):,}"


def period_text(impact: PassengerImpact) -> str:
    return " – ".join(map(to_the_minute, impact.period))
