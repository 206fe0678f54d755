import csv
import time

from solver import read_drill
from solver.store import Database
from solver.workflows.training.attempt import begin
from solver.workflows.training.store import TrainingStore


def test_a_drill_is_made_and_the_optimiser_s_orders_earn_full_points(turnback):
    assert "1-first-turns" in turnback("drill list").out
    assert turnback("drill make line blocked -o own.json --true-estimates").code == 0
    assert "add --network" in turnback("drill run own.json").err
    idle = turnback("drill run own.json --network line -o best.json").out.splitlines()
    followed = turnback("drill run own.json --network line --orders best.json").out
    assert int(idle[1].split()[1]) < int(followed.splitlines()[1].split()[1]) == 100
    assert "Turn 1 at Łódź into 2" in followed


def test_an_impossible_order_names_its_file(turnback, folder):
    order = '{"at": "06:31", "kind": "cancel", "train": "9", "station": "O"}'
    (folder / "orders.json").write_text(f'{{"orders": [{order}]}}')
    code, _, said = turnback("drill run 1-first-turns --orders orders.json")
    assert code == 2 and "orders.json: Cancel 9" in said and "there is no train '9'" in said


def test_a_class_s_results_are_exported_with_names_as_text(turnback, folder):
    turnback("drill make line blocked -o own.json")
    store, drill = TrainingStore(Database(folder / "data")), read_drill("own.json")
    own = store.add_class("Monday", key := store.add_drill("oss", drill))
    store.add_attempt(key, begin(drill, time.time()), "=1+1", own.key)
    assert own.secret in turnback("drill results --data-dir data").out
    assert turnback(f"drill results {own.key} --data-dir data").code == 2  # the trainees' link
    assert turnback(f"drill results --data-dir data -o out.csv -- {own.secret}").code == 0
    (row,) = csv.DictReader((folder / "out.csv").read_text("utf-8-sig").splitlines())
    assert (row["trainee"], row["attempt"]) == ("'=1+1", "1")
