"""The railway's approved plan for a drill, or an instructor's model answer."""

from collections.abc import Sequence

from solver.io.json_documents import parse_document
from solver.io.plans.files import parse_plan
from solver.model.errors import InputError, NoPlanError, problems_in
from solver.model.network import Network
from solver.model.plan import Plan
from solver.workflows.training.drill import Drill
from solver.workflows.training.files import ORDERS_FORMAT, parse_orders
from solver.workflows.training.orders import Order
from solver.workflows.training.plan_to_orders import orders_to_follow
from solver.workflows.training.simulation import simulate


def with_approved(network: Network, drill: Drill, answer: Plan | Sequence[Order]) -> Drill:
    """The drill with an answer that its debrief also scores against. Raises `InputError`.

    Args:
        network: The railway and its planned timetable.
        drill: The drill that is played.
        answer: A plan, which is given as orders at the first news, or the orders of a game.
    """
    try:
        orders = orders_to_follow(network, drill, answer) if isinstance(answer, Plan) else answer
        simulate(network, drill.scenario, orders)
    except (InputError, NoPlanError) as error:
        raise InputError(f"this answer cannot be played in the drill. {error}") from None
    return drill.changed(approved=[order.to_dict() for order in orders])


def with_approved_file(network: Network, drill: Drill, data: bytes, source: str) -> Drill:
    is_log = "orders" in parse_document(data, source, "plan", ORDERS_FORMAT)
    answer = parse_orders(data, source) if is_log else parse_plan(data, source)
    with problems_in(source):
        return with_approved(network, drill, answer)
