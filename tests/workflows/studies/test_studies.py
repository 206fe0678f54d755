import csv
import json
import threading
from dataclasses import replace

import pytest

import solver
from components.cli.main import run
from components.figures.study import study_chart
from solver import InputError, NoPlanError, check_plan, list_turns, write_plan, write_scenario
from solver.jobs import runs
from solver.model.scenario.scenario import varied
from solver.workflows.studies.baselines import turning
from solver.workflows.studies.cases import design_study
from solver.workflows.studies.run import run_study
from tests.analysis.shuttle import ALL_TURN, BLOCKED, LAST_WAITS, NETWORK
from tests.railways import blockage, delay, halt, railway, scenario, station, train

AMPLE = 600  # seconds; each of these tiny cases ends with a proof


def studied(case, kind, network=NETWORK, **options):
    results = run_study(network, case, kind, time_limit=AMPLE, **options)
    assert all(check_plan(network, own.scenario, own.plan).ok for own in results if own.plan)
    return {result.key: result for result in results}


def short_turns(plan, network=NETWORK):
    return {turn.station for turn in list_turns(network, plan) if turn.kind == "short"}


def test_the_rules_of_thumb_keep_to_their_rule_and_the_scenarios():
    results = studied(BLOCKED, "baselines")
    assert short_turns(results["wait"].plan) == set()
    assert short_turns(results["turn"].plan) == {"B", "C"}
    assert all(check_plan(NETWORK, BLOCKED, result.plan).ok for result in results.values())
    best = results["as-given"].figures.cost
    assert best == results["turn"].figures.cost < results["wait"].figures.cost
    assert "lifted" not in results["wait"].note


def test_the_last_station_is_the_last_where_a_train_can_turn():
    network = railway(
        [station("A"), station("B"), station("C"), halt("D"), station("E"), station("F")],
        train("1", "A 08:00, B 08:05, C 08:10, D 08:15, E 08:20, F 08:25"),
    )
    first = turning(network, scenario(blockage("D", "E", "08:00", "09:00", tracks=[1])))[0]
    assert first.scenario.turn_stations == {"SPR": ("A", "C", "E", "F")}
    assert first.scenario.disruptions[0].tracks is None
    assert first.note == "Trains turn short only at C, E. The open track is not used."


def refusing(monkeypatch, problem_of):
    """Makes the solver fail wherever `problem_of(scenario, time_limit)` has a message."""
    real = runs.reschedule

    def reschedule(network, case, **options):
        if problem := problem_of(case, options["time_limit"]):
            raise NoPlanError(problem)
        return real(network, case, **options)

    monkeypatch.setattr(runs, "reschedule", reschedule)


def test_a_rule_without_a_plan_gets_more_delay_and_says_so(monkeypatch):
    refusing(monkeypatch, lambda case, _: case.rules.max_delay == 1500 and "No plan exists.")
    results = studied(BLOCKED, "baselines")
    assert (results["as-given"].plan, results["as-given"].problem) == (None, "No plan exists.")
    assert "max_delay and recovery had to be lifted to 97 minutes" in results["wait"].note
    assert results["wait"].plan and results["turn"].plan


def test_a_case_that_runs_out_of_time_gets_a_longer_try(monkeypatch):
    late = "No plan was found in the time allowed."
    refusing(monkeypatch, lambda _, limit: limit <= AMPLE / 3 and late)
    assert all(result.plan for result in studied(BLOCKED, "baselines").values())


def test_dearer_cancellations_buy_fewer_with_more_delay():
    results = studied(BLOCKED, "weights")
    ordered = sorted(results.values(), key=lambda result: result.scenario.weights.cancel)
    cancelled = [result.figures.cancelled_runs for result in ordered]
    assert cancelled == sorted(cancelled, reverse=True)
    assert (cancelled[0], ordered[0].figures.cost) == (6, 600)  # solved at 5, priced at 100
    assert ordered[-1].figures.delay_minutes > ordered[0].figures.delay_minutes
    [points] = study_chart(design_study(NETWORK, BLOCKED, "weights"), results)["data"]
    assert points["x"] == sorted(set(cancelled))
    assert [results[key].figures.cancelled_runs for key in points["customdata"]] == points["x"]


def test_category_weights_are_scaled_only_where_they_are_given():
    case = varied(BLOCKED, category_weights={"SPR": {"cancel": 300}})
    cases = {each.key: each for each in design_study(NETWORK, case, "weights").cases}
    doubled = cases["cancel-x2"].variants[0].scenario
    assert doubled.weights.cancel == 200
    assert doubled.to_dict()["category_weights"] == {"SPR": {"cancel": 600}}


def test_the_cost_follows_the_start_and_the_length():
    results = studied(BLOCKED, "timing")
    assert results["start+5"].name == "08:08 to 09:15"
    # The first pair turns. The second waits 24 minutes, and wins half a minute back at a stop.
    assert results["length-10"].figures.cost == 200 + 2 * (24 + 24 + 23.5 + 23.5)
    costs = [results[f"length{step:+}"].figures.cost for step in (-30, -20, -10, 10, 20, 30)]
    assert costs == sorted(costs)


def test_only_lengths_that_exist_are_tried():
    held = design_study(NETWORK, scenario(delay("e1", "A", 15, "08:00")), "timing")
    assert [case.name for case in held.cases] == [f"Held {n} min" for n in (15, 5, 25, 35, 45)]
    assert "xaxis2" not in study_chart(held, {})["layout"]


def test_combined_is_never_worse_than_sequential():
    case = scenario(*BLOCKED.disruptions, blockage("C", "D", "08:20", "09:00"))
    results = studied(case, "strategies")
    assert [result.scenario.strategy for result in results.values()] == ["combined", "sequential"]
    assert results["combined"].figures.cost <= results["sequential"].figures.cost


def test_an_unproven_case_takes_a_cheaper_plan_that_fits_and_is_marked(monkeypatch):
    def reschedule(network, case, **_):
        plan = LAST_WAITS if case.weights.cancel == 1000 else ALL_TURN
        return replace(plan, objective=check_plan(network, case, plan).objective)

    monkeypatch.setattr(runs, "reschedule", reschedule)
    results = studied(BLOCKED, "weights")
    assert results["cancel-x1"].plan.objective == 432
    assert results["cancel-x0.05"].plan.objective == 30
    [points] = study_chart(design_study(NETWORK, BLOCKED, "weights"), results)["data"]
    assert points["text"] == ["25–1,000*", "5–10*"]


def test_an_optimal_plan_saves_the_first_solve_but_only_for_its_own_scenario():
    best = solver.reschedule(NETWORK, BLOCKED)
    assert studied(BLOCKED, "weights", plan=best)["cancel-x1"].plan is best
    case = scenario(
        *BLOCKED.disruptions, blockage("C", "D", "08:20", "09:00"), strategy="foresight"
    )
    best = solver.reschedule(NETWORK, case)
    assert studied(case, "strategies", plan=best)["combined"].plan is not best


def test_a_stop_keeps_the_results_so_far():
    stop = threading.Event()
    assert list(studied(BLOCKED, "timing", stop=stop, on_point=lambda _: stop.set())) == [
        "as-given"
    ]


@pytest.mark.parametrize(
    ("case", "kind", "message"),
    [
        (scenario(), "timing", "add a disruption"),
        (BLOCKED, "strategies", "another time"),
        (BLOCKED, "luck", "unknown"),
        (scenario(delay("e1", "A", 5, "08:00")), "baselines", "add a blockage"),
        (varied(BLOCKED, weights={"cancel": 0}), "weights", "above 0"),
    ],
)
def test_a_study_with_nothing_to_vary_says_what_it_needs(case, kind, message):
    with pytest.raises(InputError, match=message):
        run_study(NETWORK, case, kind)


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    solver.write_network(NETWORK, "line")
    write_scenario(BLOCKED, "case.json")
    write_plan(ALL_TURN, "a.json")
    write_plan(LAST_WAITS, "b.json")
    return tmp_path


@pytest.mark.slow
def test_the_study_command_writes_plans_that_the_checker_accepts(files, capsys):
    assert run(["study", "baselines", "line", "case.json", "-o", "out", "--workers", "1"]) == 0
    assert "Wait until it is over" in capsys.readouterr().out
    rows = list(csv.DictReader((files / "out" / "results.csv").read_text().splitlines()))
    assert [row["case"] for row in rows] == ["as-given", "wait", "turn"]
    assert json.loads((files / "out/wait.plan.json").read_text())["objective"] == float(
        rows[1]["cost"]
    )
    assert run(["check", "line", "out/wait.scenario.json", "out/wait.plan.json"]) == 0
    assert run(["study", "timing", "line", "case.json", "--disruption", "2"]) == 2


def test_the_compare_command_prints_figures_phases_and_decisions(files, capsys):
    assert run(["compare", "line", "case.json", "a.json", "b.json"]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert "Cost 600.00 432.00 -168.00" in printed
    assert "9 min from 08:03 58 min from 08:12 5 min from 09:10" in printed
    assert "Turn e3 09:06 B Becomes w3 at B Runs on" in printed


def test_the_compare_command_names_a_plan_that_does_not_fit(files, capsys):
    write_scenario(scenario(blockage("B", "C", "08:03", "09:20")), "longer.json")
    plans = ["compare", "line", "longer.json", "a.json", "b.json"]
    assert run(plans) == 1
    assert "b.json breaks the scenario's rules" in capsys.readouterr().err
    assert run([*plans, "--other-scenario", "case.json"]) == 0
    assert run(["compare", "limburg", "bk-lut", "a.json", "none.json"]) == 2
    errors = capsys.readouterr().err
    assert "a.json: train" in errors
    assert "none.json" in errors
