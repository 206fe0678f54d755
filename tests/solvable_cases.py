"""Generated cases for tests that need a plan."""

from solver import Measures
from tests.railways import random_case


def solvable_case(seed):
    """With every measure allowed, trains under way can wait and the others can be cancelled."""
    network, case = random_case(seed)
    return network, case.model_copy(update={"measures": Measures()})
