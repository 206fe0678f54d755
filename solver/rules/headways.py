"""How closely trains may follow each other, in seconds."""

import numpy as np

from solver.model.network import Network
from solver.model.network.call_table import Ints
from solver.model.network.rules import Rules


def line_headways(network: Network, rules: Rules) -> Ints:
    """By section."""
    return _own_or([section.headway for section in network.sections], rules.headway)


def platform_headways(network: Network, rules: Rules) -> Ints:
    """By station: from one train's leaving a track to the next one's coming."""
    return _own_or([at.headway for at in network.stations.values()], rules.platform_headway)


def _own_or(headways: list[int | None], usual: int) -> Ints:
    return np.array([usual if own is None else own for own in headways], dtype=np.int64)
