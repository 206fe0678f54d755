import subprocess
import sys
import threading

import pytest

from solver.analysis.sweeps import Sweep, default_sweep, run_sweep
from solver.model.errors import InputError, NoPlanError
from tests.engines.slots.slotted import one_platform
from tests.railways import blockage, delay, make_plan, railway, scenario, train

ALONE = railway("AB", train("1", "A 08:00, B 08:10"), supplement=0.1)


def test_the_default_ranges_are_the_papers():
    case = scenario(delay("2", "A", 1, "08:00"))
    assert default_sweep("entry_delay", case) == Sweep(
        "entry_delay", (0, 100, 200, 300, 400, 500, 600), "2"
    )
    assert default_sweep("entry_delay", case, "1").train == "1"
    assert default_sweep("departure_weight", case).values == (0.9, 1.0, 1.1)
    assert default_sweep("threshold", case).values == tuple(range(90, 901, 90))


def test_a_weight_sweep_keeps_the_plan_and_the_scenarios_threshold():
    network, case = one_platform(), scenario(flexibility={"threshold": 100})
    plan = make_plan(network, case)
    points = run_sweep(network, case, Sweep("departure_weight", (0.9, 1.1)), plan=plan)
    found = [(point.value, point.totals.early_arrival, point.totals.departure) for point in points]
    assert found == [(0.9, 240, 300), (1.1, 180, 360)]


def test_a_threshold_sweep_solves_once_where_it_has_no_plan():
    case, seen = scenario(delay("1", "A", 1, "07:00")), []
    points = run_sweep(ALONE, case, Sweep("threshold", (30.0, 90.0)), on_point=seen.append)
    assert [(point.objective, point.totals.total) for point in points] == [(1, 30), (1, 120)]
    assert tuple(seen) == points


def test_an_entry_delay_uses_up_the_slack():
    base = scenario(delay("1", "A", 20, "07:30"))  # the sweep's delay takes its place
    points = run_sweep(ALONE, base, Sweep("entry_delay", (0, 120, 300), "1"))
    # 60 s of the delay are made up on the way.
    assert [(point.objective, point.totals.total) for point in points] == [
        (0, 60 + 180 + 180),
        (3, 120 + 60),
        (9, 0),
    ]


def test_the_trains_before_and_after_count_at_every_entry_delay():
    trains = [train(str(n), f"A 0{n}:00, B 0{n}:10") for n in (6, 7, 8, 9)]
    network = railway("AB", *trains)
    points = run_sweep(network, scenario(), Sweep("entry_delay", (0, 600), "8"))
    assert [[one.train for one in point.totals.by_train] for point in points] == [list("789")] * 2


def test_stop_keeps_the_points_so_far():
    stop = threading.Event()
    swept = Sweep("entry_delay", (0, 100, 200), "1")
    points = run_sweep(ALONE, scenario(), swept, on_point=lambda _: stop.set(), stop=stop)
    assert [point.value for point in points] == [0]


def test_a_value_without_a_plan_is_named():
    case = scenario(
        blockage("A", "B", "08:01", "23:00"),
        measures={"cancelling": False, "retiming": False},
        strategy="foresight",
    )
    network = railway("AB", train("1", "A 08:00, B 08:10"), train("2", "B 09:00, A 09:10"))
    with pytest.raises(NoPlanError, match="With train 1 0 s late: No plan"):
        run_sweep(network, case, Sweep("entry_delay", (0,), "1"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("speed", (1,)), "cannot be over 'speed'"),
        (("threshold", ()), "has 0 values"),
        (("threshold", (0.5,)), "the threshold cannot be 0.5; use whole seconds"),
        (("departure_weight", (float("nan"),)), "the departure weight cannot be nan"),
        (("entry_delay", (-1,), "1"), "the entry delay cannot be -1"),
        (("entry_delay", (0,)), "needs a train; name one, such as 1"),
        (("entry_delay", (0,), "9"), "train '9' is not in tiny"),
    ],
)
def test_a_bad_sweep_is_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        run_sweep(ALONE, scenario(), Sweep(*arguments))


def test_the_command_prints_a_table(turnback):
    code, out, _ = turnback("sweep line blocked --over threshold --values 0 60 --plan known.json")
    rows = [line.split() for line in out.splitlines()]
    assert code == 0 and rows[0][:2] == ["Threshold", "Cost"]
    # Train 1 has left; it may reach B late, and train 2 may leave there and reach A late.
    assert rows[2] == ["60", "200.00", "0", "120", "60", "180", "45.0"]
    code, _, err = turnback("sweep line blocked --over threshold --train 1")
    assert code == 2 and "--train belongs to --over entry-delay" in err


def test_the_web_process_can_ask_for_sweeps_without_the_engines():
    program = (
        "import sys, solver.jobs, solver.jobs.sweeps, components.cli.commands.sweep;"
        "print([name for name in ('pyomo', 'numba', 'highspy') if name in sys.modules])"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.strip() == "[]", done.stderr
