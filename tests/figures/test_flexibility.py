import plotly.graph_objects as go

from components.figures.sweep import sweep_chart
from components.text.slots import stop_rows, train_rows
from solver.analysis.flexibility import SlotTotals
from solver.analysis.sweeps import Sweep, SweepPoint
from solver.model.clock import parse_clock
from tests.figures.reading import badges, draw, strokes, traces
from tests.railways import delay, edit_call, make_plan, railway, scenario, train

LINE = railway("AB", *(train(f"{at + 1}", f"A 08:{at}0, B 08:{at}5") for at in range(4)))
RIGID = make_plan(LINE, scenario())
FLEXIBLE = edit_call(
    edit_call(RIGID, "1", 0, latest_departure=parse_clock("08:01")),
    *("1", 1),
    earliest_arrival=parse_clock("08:04:30"),
    latest_arrival=parse_clock("08:07"),
)


def test_a_band_runs_from_the_earliest_to_the_latest_times():
    corners = [("08:00", 0), ("08:01", 0), ("08:07", 5), ("08:04:30", 5), ("08:00", 0)]
    assert strokes(draw(LINE, FLEXIBLE), "band") == [corners]
    assert not traces(draw(LINE, RIGID), "band")


def test_the_lists_agree_with_the_band():
    row = train_rows(LINE, FLEXIBLE)[0]
    assert [row[key] for key in ("train", "early", "late", "out")] == ["1", 30, 120, 60]
    stops = [(row["early"], row["late"], row["out"]) for row in stop_rows(LINE, FLEXIBLE)]
    assert stops[:2] == [(None, None, 60), (30, 120, None)]


def test_many_delays_go_without_their_numbers():
    delays = [delay(number, "A", 2, "08:00") for number in LINE.trains]
    assert len(badges(draw(LINE, None, *delays[:3]))) == 3
    assert badges(draw(LINE, None, *delays)) == []
    assert len(strokes(draw(LINE, None, *delays), "held")) == 4


def test_a_sweep_fills_in_an_axis_that_stays():
    sweep = Sweep("entry_delay", (0, 100, 200), "<i>")
    point = SweepPoint(0, 7.5, SlotTotals(10, 20, 30, 60, 2, 30.0, (), ()))
    before, after = sweep_chart(sweep, []), sweep_chart(sweep, [point])
    assert before["layout"] == after["layout"]
    assert {trace["meta"]: trace["y"] for trace in after["data"]} == {
        "total": [60],
        "early_arrival": [10],
        "late_arrival": [20],
        "departure": [30],
        "cost": [7.5],
    }
    assert "&lt;i&gt;" in after["layout"]["xaxis"]["title"]["text"]
    go.Figure(after)
