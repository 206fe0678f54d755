import gzip
import json
import random
from itertools import permutations

import pytest

from components.cli.main import run
from solver import InputError, NoPlanError, read_displib, solve_displib
from solver.workflows.displib.instance import DisplibSolution, Instance, Start
from solver.workflows.displib.verify import breaches


def step(seconds, resource, successors, release=0, **bounds):
    held = [{"resource": resource, "release_time": release}] if resource else []
    return {"min_duration": seconds, "resources": held, "successors": successors, **bounds}


def late(train, operation, threshold, **costs):
    return {
        "type": "op_delay",
        "train": train,
        "operation": operation,
        "threshold": threshold,
        **costs,
    }


def head_on(loop):
    """Two trains face each other, 10 s from a station with one track or, with `loop`, two."""

    def train(here, there):
        return [
            step(10, here, [1, 2], start_ub=0),
            step(5, "main", [3]),
            step(8, "loop" if loop else "main", [3]),
            step(10, there, [4]),
            step(0, None, []),
        ]

    objective = [late(0, 4, 25, coeff=1), late(1, 4, 25, coeff=2)]
    return {"trains": [train("west", "east"), train("east", "west")], "objective": objective}


def solved(document, **options):
    return solve_displib(Instance.model_validate(document), time_limit=120, work_limit=2, **options)


def test_the_cheaper_train_takes_the_slow_loop():
    solution = solved(head_on(loop=True))
    assert solution.objective_value == 3
    assert Start(10, 0, 2) in solution.events


def test_trains_cannot_swap_places():
    with pytest.raises(NoPlanError, match="cannot all get through"):
        solved(head_on(loop=False))


def queue(jobs):
    trains = [
        [step(0, None, [1]), step(seconds, "r", [2], release, start_lb=ready), step(0, None, [])]
        for ready, seconds, release, *_ in jobs
    ]
    objective = [
        late(at, 2, due, coeff=coeff, increment=increment)
        for at, (*_, due, coeff, increment) in enumerate(jobs)
    ]
    return {"trains": trains, "objective": objective}


@pytest.mark.parametrize("seed", range(12))
def test_one_resource_gets_the_best_of_all_orders(seed):
    chance = random.Random(seed)
    jobs = [
        tuple(map(chance.randrange, (0, 1, 1, 0, 0, 0), (40, 30, 9, 80, 4, 30))) for _ in range(5)
    ]

    def cost(order):
        free = total = 0
        for ready, seconds, release, due, coeff, increment in order:
            done = max(free, ready) + seconds
            total, free = total + (done >= due) * (coeff * (done - due) + increment), done + release
        return total

    assert solved(queue(jobs)).objective_value == min(map(cost, permutations(jobs)))


def test_an_exit_keeps_its_resource_for_ever():
    trains = [
        [step(1, None, [1]), step(0, "r", [])],
        [step(9, None, [1]), step(5, "r", [2]), step(0, None, [])],
    ]
    assert solved({"trains": trains, "objective": [late(0, 1, 0, coeff=1)]}).objective_value == 14


GOOD = [
    (0, 0, 0),
    (0, 1, 0),
    (10, 0, 2),
    (10, 1, 1),
    (15, 1, 3),
    (18, 0, 3),
    (25, 1, 4),
    (28, 0, 4),
]


@pytest.mark.parametrize(
    ("changes", "cost", "complaint"),
    [
        ({}, 3, None),
        ({}, 4, "it costs 3"),
        ({2: (10, 0, 1)}, 3, "takes main"),
        ({2: (9, 0, 2)}, 3, "before the one before is done"),
        ({1: (1, 1, 0)}, 3, "outside its bounds"),
        ({5: (18, 0, 1)}, 3, "does not follow"),
        ({7: (28, 0, 3)}, 0, "does not reach its exit"),
        ({4: (18, 0, 3), 5: (15, 1, 3)}, 3, "not in order"),
    ],
)
def test_the_verifier_catches_each_breach(changes, cost, complaint):
    events = tuple(Start(*changes.get(at, event)) for at, event in enumerate(GOOD))
    found = " ".join(
        breaches(Instance.model_validate(head_on(True)), DisplibSolution(cost, events))
    )
    assert complaint in found if complaint else not found


def test_the_command_reads_gzip_and_writes_only_the_two_keys(tmp_path, capsys):
    (tmp_path / "p.json.gz").write_bytes(gzip.compress(json.dumps(head_on(True)).encode()))
    assert run(["displib", str(tmp_path / "p.json.gz"), "-o", str(tmp_path / "s.json")]) == 0
    written = json.loads((tmp_path / "s.json").read_text())
    assert (list(written), written["objective_value"]) == (["objective_value", "events"], 3)
    assert written["events"][0] == {"time": 0, "train": 0, "operation": 0}
    assert "It costs 3" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\x1f\x8b\x08", "damaged gzip"),
        (b"{", "not valid JSON"),
        ({"trains": []}, "objective: field required"),
        ({"trains": [[step(-1, None, [])]], "objective": []}, "trains 0 0 min_duration"),
        ({"trains": [[step(1, None, [0])]], "objective": []}, "successor 0 is not a later"),
        (
            {"trains": [[step(1, None, []), step(1, None, [])]], "objective": []},
            "only the last may be the exit",
        ),
        ({"trains": [[step(1, None, [])]], "objective": [late(0, 5, 0)]}, "has no operation 5"),
    ],
)
def test_a_broken_problem_is_named(tmp_path, content, message):
    path = tmp_path / "p.json"
    path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
    with pytest.raises(InputError, match=message):
        read_displib(path)
