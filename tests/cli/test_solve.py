import signal
from dataclasses import replace

import pytest

import solver
from components.cli.progress import SolveMonitor
from solver.io import read_plan
from solver.model.errors import NoPlanError
from solver.model.progress import Progress

SOLVE = "solve line blocked -o plan.json"


@pytest.fixture
def solving_with(monkeypatch):
    """Puts a function in the solver's place, for endings that a real solve cannot be held to."""

    def use(reschedule):
        monkeypatch.setattr(solver, "warm_up", lambda: None)
        monkeypatch.setattr(solver, "reschedule", lambda network, scenario, **k: reschedule(**k))

    return use


@pytest.mark.parametrize(
    "options", ["--work-limit 1", "--engine textbook", "--start-from known.json"]
)
def test_solve_writes_a_plan_that_check_accepts(turnback, options):
    code, out, err = turnback(f"{SOLVE} {options}")
    assert code == 0, err
    assert read_plan("plan.json").objective == 200
    assert "Cost                  200.00" in out
    assert out.splitlines()[-1].split()[:5] == ["Łódź", "1", "08:10:00", "2", "08:41:00"]
    assert turnback("check line blocked plan.json").code == 0


def test_options_reach_the_solver_and_notes_reach_the_user(turnback, solving_with):
    given = {}

    def reschedule(**options):
        given.update(options)
        return replace(options["start_from"], bound=150, notes=("Recovery was lengthened.",))

    solving_with(reschedule)
    options = "--time-limit 500 --seed 7 --engine search --work-limit 3 --start-from known.json"
    code, out, err = turnback(f"{SOLVE} {options}")
    assert (given["seed"], given["engine"], given["work_limit"]) == (7, "search", 3)
    assert 50 <= given["time_limit"] <= 500
    assert (code, err) == (0, "note: Recovery was lengthened.\n")
    assert "The lower bound is 150.00, a gap of 25.00%." in out


@pytest.mark.parametrize("presses", [1, 2])
def test_ctrl_c_keeps_the_best_plan(turnback, solving_with, presses):
    def reschedule(on_plan, stop, **_):
        on_plan(plan := read_plan("known.json"))
        assert not stop.is_set()
        for _ in range(presses):
            signal.raise_signal(signal.SIGINT)
        assert stop.is_set()
        assert presses == 1, "the second Ctrl+C must not wait for the solver"
        return plan

    solving_with(reschedule)
    handler = signal.getsignal(signal.SIGINT)
    code, _, err = turnback(SOLVE)
    assert (code, read_plan("plan.json").objective) == (0, 200)
    assert "the best plan so far is kept" in err
    assert signal.getsignal(signal.SIGINT) is handler


@pytest.mark.parametrize(
    ("ending", "message"),
    [
        (NoPlanError("train 1 is stranded"), "no plan: train 1 is stranded\n"),
        (KeyboardInterrupt(), "Interrupted.\n"),
    ],
)
def test_without_a_plan_nothing_is_written(turnback, solving_with, folder, ending, message):
    def reschedule(**_):
        raise ending

    solving_with(reschedule)
    assert turnback(SOLVE) == (1, "", message)
    assert sorted(file.name for file in folder.iterdir()) == ["known.json", "line"]


def test_a_plan_that_breaks_a_rule_is_never_written(turnback, solving_with, folder):
    solving_with(lambda **_: replace(read_plan("known.json"), objective=1))
    code, _, err = turnback(SOLVE)
    assert (code, (folder / "plan.json").exists()) == (1, False)
    assert "stated_objective" in err


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve line blocked -o line/stations.csv", "is an input of this command"),
        ("solve line blocked -o line/../line/scenarios/blocked.json", "is an input"),
        ("solve line blocked -o known.json --start-from known.json", "is an input"),
        ("solve line blocked -o line", "is a folder; add a file name"),
        ("solve line blocked -o absent/plan.json", "there is no folder absent"),
        ("solve line blokked -o plan.json", "check the path, or use blocked"),
        ("solve limburg line/scenarios/blocked.json -o plan.json", "station 'B' is not in limburg"),
        (f"{SOLVE} --time-limit nan", "use a number of seconds above 0"),
        (f"{SOLVE} --time-limit 0", "use a number of seconds above 0"),
        (f"{SOLVE} --work-limit 0", "use a whole number from 1"),
        (f"{SOLVE} --engine magic", "invalid choice"),
    ],
)
def test_bad_input_is_refused_before_solving(turnback, solving_with, command, message):
    solving_with(lambda **_: pytest.fail("the solver was started"))
    code, out, err = turnback(command)
    assert (code, out) == (2, "")
    assert message in err


def test_progress_shows_news_once_a_second_and_otherwise_a_heartbeat(capsys):
    watcher = SolveMonitor()
    for seconds, cost in [(0, None), (0.5, 9), (1, 9), (5, 9), (11, 9)]:
        watcher.on_progress(Progress(seconds, "searching", cost))
    assert capsys.readouterr().err.splitlines() == [
        "  0.0 s  searching",
        "  1.0 s  cost 9.00  searching",
        " 11.0 s  cost 9.00  searching",
    ]
