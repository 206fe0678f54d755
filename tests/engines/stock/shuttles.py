"""Tiny railways with rolling stock. S has 3 carriages and L has 4."""

import random
from dataclasses import replace

from solver.model.assumed.stock import units_needed
from solver.model.network.stock import Formation, Inventory, Shunting, Stock, UnitType
from tests.railways import railway, station, train

TYPES = {name: UnitType(name, "local", size, "local", 8) for name, size in (("S", 3), ("L", 4))}


def formed(network, texts):
    """From {"1": "S+L"}, or {"1": "A S+L B S C"} for a train whose units change."""
    compositions = {}
    for number, text in texts.items():
        calls = network.trains[number].calls
        words = text.split() if " " in text else [calls[0].station, text, calls[-1].station]
        compositions[number] = tuple(
            Formation(words[at - 1], words[at + 1], tuple(words[at].split("+")))
            for at in range(1, len(words), 2)
        )
    return compositions


def with_stock(network, compositions, inventories, types=TYPES, **stations):
    """`inventories` reads {"A": "S S L"}. Each of `stations` is a `Shunting`."""
    counts = {
        (place, unit): Inventory(units.split().count(unit))
        for place, units in inventories.items()
        for unit in units.split()
    }
    return replace(network, stock=Stock(types, formed(network, compositions), counts, stations))


def shuttle(**rules):
    """Out as 1 and back as 2, into the yard at A; then out as 3 and back as 4."""
    return railway(
        [station("A", yard=True), station("B"), station("C", yard=True)],
        train("1", "A 08:00, B 08:10-08:14, C 08:24", next="2"),
        train("2", "C 08:30, B 08:40-08:44, A 08:54"),
        train("3", "A 09:00, B 09:10-09:14, C 09:24", next="4"),
        train("4", "C 09:30, B 09:40-09:44, A 09:54"),
        **rules,
    )


def one_unit(inventories=None, **stations):
    """One L works all four trains, with six minutes between 2 and 3."""
    return with_stock(shuttle(), dict.fromkeys("1234", "L"), inventories or {"A": "L"}, **stations)


def random_stock(network, seed):
    """One or two units on each chain of trains, shunting rules by chance, and hardly a spare."""
    chance, ends = random.Random(seed), ("front", "rear", "both", "no")
    stations = {key: Shunting(*chance.choices(ends, k=2), 30) for key in network.stations}
    texts, fed = {}, {one.next for one in network.trains.values()}
    for one in (one for one in network.trains.values() if one.id not in fed):
        units = chance.choice(["S", "L", "S+S", "L+L"])
        while one:
            texts[one.id], one = units, network.trains.get(one.next)
    stock = Stock(TYPES, formed(network, texts), {}, stations)
    needed = units_needed(network, stock).items()
    inventories = {key: Inventory(count + (chance.random() < 0.2)) for key, count in needed}
    return replace(network, stock=replace(stock, inventories=inventories))


ANY_END = Shunting("both", "both")
LATE_2 = {"2": "C 08:40, B 08:50-08:54, A 09:04"}
"""Train 2 is held ten minutes, and so brings its unit too late for 3."""
