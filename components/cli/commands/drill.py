"""List, make or debrief training drills, or export a class's results."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from components.cli.console import Exit, show, tell
from components.cli.inputs import check_output, load_inputs, load_network
from components.cli.options import NETWORK_HELP, add_data_dir, add_seed
from components.services.library import Library
from components.text import drills
from components.text.words import aligned, minute
from solver.io.files import read_file, write_file
from solver.io.tables.sheets import as_text, csv_bytes
from solver.io.text import decode
from solver.model.errors import InputError, problems_in
from solver.model.network import Network
from solver.store import Database, NetworkStore, data_folder
from solver.workflows.training.approved import with_approved_file
from solver.workflows.training.class_marks import class_marks
from solver.workflows.training.debrief import debrief_drill, play
from solver.workflows.training.drill import USUAL_MARKING, Drill, make_drill
from solver.workflows.training.files import (
    orders_to_json,
    read_drill,
    read_orders,
    sample_drills,
    write_drill,
)
from solver.workflows.training.give_orders import rehearse
from solver.workflows.training.script import parse_script
from solver.workflows.training.store import TrainingStore


def add_arguments(parser: ArgumentParser) -> None:
    actions, made = parser.add_subparsers(metavar="ACTION", required=True), {}
    for name, action in {"list": _list, "make": _make, "run": _run, "results": _results}.items():
        made[name] = actions.add_parser(name, help=action.__doc__, description=action.__doc__)
        made[name].set_defaults(action=action)
    add = made["make"].add_argument
    add("network", metavar="NETWORK", help=NETWORK_HELP)
    add("scenario", metavar="SCENARIO", help="a scenario file, or one of the network's own")
    add("-o", "--output", metavar="DRILL.json", required=True)
    add("--name", default="Drill", help="trainees see it, so give nothing away")
    add("--briefing", default="", help="what trainees read before they start")
    add("--true-estimates", action="store_true", help="announce each true end at once")
    add("--script", metavar="SCRIPT.txt", help='lines of a time, then a message or "Phase: NAME"')
    add("--marking", action="store_true", help="stranded trains and untold news lose points")
    add("--approved", metavar="FILE.json", help="a plan or a file of orders to score against")
    add_seed(made["make"], "decides how wrong the estimates are")
    add = made["run"].add_argument
    add("drill", metavar="DRILL", help="a drill file, or a name from `turnback drill list`")
    add("--network", help="the network of a drill file")
    add("--orders", metavar="ORDERS.json", help="your orders (default: none)")
    add("-o", "--output", metavar="ORDERS.json", help="write the optimiser's orders")
    add = made["results"].add_argument
    add("secret", metavar="CLASS", nargs="?", help="its key; without one, the classes are listed")
    add("-o", "--output", metavar="OUT.csv")
    add_data_dir(made["results"])


def run(arguments: Namespace) -> Exit:
    arguments.action(arguments)
    return Exit.DONE


def _list(_: Namespace) -> None:
    """List the drills that come with Turnback."""
    rows = [(key, it.network, read_drill(it.path).name) for key, it in sample_drills().items()]
    show(*aligned([("Drill", "Network", "Name"), *rows]))


def _make(arguments: Namespace) -> None:
    """Make a drill of a scenario."""
    network, scenario, _, files = load_inputs(arguments.network, arguments.scenario, None)
    check_output(arguments.output, *files, arguments.script, arguments.approved)
    how = {"briefing": arguments.briefing, "misleading": not arguments.true_estimates}
    if source := arguments.script:
        how["script"] = parse_script(decode(read_file(source), source).text, source)
    how["marking"] = USUAL_MARKING if arguments.marking else None
    drill = make_drill(scenario, arguments.name, **how, seed=arguments.seed, network=network)
    rehearse(network, drill)
    if source := arguments.approved:
        drill = with_approved_file(network, drill, read_file(source), source)
    write_drill(drill, arguments.output)
    show(f"Wrote {arguments.output}.")


def _run(arguments: Namespace) -> None:
    """Run a drill under a file of orders, and set that beside no orders and the optimiser's."""
    from solver.workflows.training.optimiser import (
        optimiser_orders,  # the solver takes a while to import
    )

    network, drill = _load(arguments.drill, arguments.network)
    orders = read_orders(arguments.orders) if arguments.orders else ()
    if arguments.output:
        check_output(arguments.output, arguments.drill, arguments.orders)
    for source, given in ((arguments.drill, ()), (arguments.orders, orders)):
        with problems_in(source):
            play(network, drill, given)
    best = optimiser_orders(
        network, drill, on_point=lambda at: tell(f"The optimiser is at {minute(at)}.")
    )
    made = debrief_drill(network, drill, orders, best)
    show(*aligned(drills.game_table(made)), *drills.lost_points(made))
    if made.approved:
        show(f"Against the approved plan: {made.points_of('own', 'approved')} points.")
    if rows := [drills.decision_row(network, drill, each)[:-1] for each in made.decisions]:
        show("", *aligned([drills.DECISION_HEADINGS[:-1], *rows]))
    if arguments.output:
        write_file(arguments.output, orders_to_json(best))
        tell(f"Wrote the optimiser's orders to {arguments.output}.")


def _results(arguments: Namespace) -> None:
    """List the dashboard's classes, or show one's results."""
    database = Database(Path(arguments.data_dir) if arguments.data_dir else data_folder())
    store = TrainingStore(database)
    if arguments.secret is None:
        if arguments.output:
            raise InputError("name the CLASS to export; `turnback drill results` lists them")
        rows = [(it.name, str(len(store.attempts(it))), it.secret) for it in store.classes()]
        show(*aligned([("Class", "Attempts", "Key"), *rows]) if rows else ["There is no class."])
        return
    own = store.class_to_watch(arguments.secret)
    saved, attempts = store.drill(own.drill), store.attempts(own)
    network = Library(NetworkStore(database)).network(saved.network)
    sheet = drills.class_sheet(attempts, class_marks(network, saved, attempts, {}))
    cells = [list(map(as_text, row)) for row in sheet.rows]
    show(*aligned([[drills.RESULT_COLUMNS[name] for name in sheet.header], *cells]))
    if arguments.output:
        check_output(arguments.output, database.path)
        write_file(arguments.output, csv_bytes(sheet))


def _load(name: str, network: str | None) -> tuple[Network, Drill]:
    if sample := sample_drills().get(name):
        return load_network(network or sample.network), read_drill(sample.path)
    drill = read_drill(name)
    if network is None:
        raise InputError(f"{name}: a drill file needs its network; add --network NETWORK")
    return load_network(network), drill
