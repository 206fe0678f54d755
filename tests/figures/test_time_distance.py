import json
from dataclasses import replace
from itertools import combinations, pairwise

import plotly.graph_objects as go
import pytest

from solver.model.plan import PlanTable
from tests.figures.reading import badges, draw, hover_texts, strokes, traces
from tests.railways import (
    blockage,
    delay,
    make_plan,
    railway,
    scenario,
    section,
    speed_limit,
    station,
    station_closure,
    train,
)

# Stations are 5 km apart.
LINE = railway(
    "ABC",
    train("1", "A 08:00, B 08:05-08:06, C 08:11"),
    train("2", "C 08:20, B 08:25-08:26, A 08:31"),
    train("3", "A 08:40, (B) 08:44, C 08:48", line="M"),
)
BLOCKED = blockage("B", "C", "08:03", "08:35")
TURNED = {"1": "A 08:00, B 08:05 >2", "2": "B 08:26, A 08:31"}


def planned(changes, network=LINE):
    return make_plan(network, scenario(), changes)


def test_without_a_plan_the_timetable_is_drawn():
    figure = draw(LINE)
    assert strokes(figure, "running") == [
        [("08:00", 0), ("08:05", 5), ("08:06", 5), ("08:11", 10)],
        [("08:20", 10), ("08:25", 5), ("08:26", 5), ("08:31", 0)],
        [("08:40", 0), ("08:44", 5), ("08:48", 10)],
    ]
    assert len({trace["line"]["color"] for trace in traces(figure, "running")}) == 2
    assert figure["layout"]["meta"]["legend"]["keys"] == []
    assert sorted(traces(figure, "numbers")[0]["text"]) == ["1", "2", "3"]


def test_a_short_turn_is_an_arc_and_the_runs_given_up_are_dashed():
    figure = draw(LINE, planned(TURNED), BLOCKED)
    [arc] = strokes(figure, "short-turn")
    assert (arc[0], arc[-1]) == (("08:05", 5), ("08:26", 5))
    assert all(km > 5 for _, km in arc[1:-1])
    assert strokes(figure, "cancelled") == [
        [("08:06", 5), ("08:11", 10)],
        [("08:20", 10), ("08:25", 5)],
    ]
    assert min(strokes(figure, "running")) == [("08:00", 0), ("08:05", 5)]
    assert any("1 becomes 2" in text and "21 min" in text for text in hover_texts(figure))
    keys = [meaning for _, meaning in figure["layout"]["meta"]["legend"]["keys"]]
    assert keys == ["Short turn", "Cancelled", "Blocked"]


def test_an_arc_swings_the_other_way_on_a_corridor_upside_down():
    [arc] = strokes(draw(LINE, planned(TURNED), corridor="CBA"), "short-turn")
    assert all(km < 5 for _, km in arc[1:-1])


def test_only_the_late_part_of_a_train_gets_its_planned_path():
    figure = draw(LINE, planned({"1": "A 08:00, B 08:05-08:09, C 08:14"}))
    assert strokes(figure, "planned") == [[("08:06", 5), ("08:11", 10)]]
    assert any("Arrives 08:14, <b>3 min late</b>" in text for text in hover_texts(figure))


def test_extra_and_skipped_stops_are_marked():
    changes = {"1": "A 08:00, B 08:06 skip, C 08:11", "3": "A 08:40, B 08:44-08:46, C 08:50"}
    figure = draw(LINE, planned(changes))
    assert strokes(figure, "extra-stop") == [[("08:45", 5)]]
    assert strokes(figure, "skipped-stop") == [[("08:06", 5)]]


def test_wrong_way_running_is_marked():
    figure = draw(LINE, planned({"1": "A 08:00, B 08:05-08:06 l2, C 08:11"}))
    assert strokes(figure, "wrong-way") == [[("08:06", 5), ("08:11", 10)]]


@pytest.mark.parametrize(
    ("disruption", "role", "corners"),
    [
        (BLOCKED, "blocked", [("08:03", 5), ("08:35", 10)]),
        (
            blockage("C", "A", "08:00", "09:00", [1]),
            "partly-blocked",
            [("08:00", 0), ("09:00", 10)],
        ),
        (blockage("A", "B", "08:00", "09:00", [1, 2]), "blocked", [("08:00", 0), ("09:00", 5)]),
        (station_closure("B", "08:00", "08:30"), "blocked", [("08:00", 0), ("08:30", 10)]),
        (speed_limit("A", "B", 40, "08:00", "08:30"), "speed-limit", [("08:00", 0), ("08:30", 5)]),
    ],
)
def test_a_disruption_is_one_numbered_window(disruption, role, corners):
    figure = draw(LINE, None, disruption)
    [box] = strokes(figure, role)
    assert [box[0], box[2]] == corners
    assert badges(figure) == ["<b>1</b>"]


def test_a_delay_is_a_bar_from_the_planned_departure():
    [box] = strokes(draw(LINE, None, delay("2", "B", 7, "08:00")), "held")
    assert (box[0][0], box[2][0]) == ("08:26", "08:33")
    assert box[0][1] < 5 < box[2][1]


def test_a_disruption_off_the_corridor_is_left_out():
    assert not badges(draw(LINE, None, BLOCKED, corridor="AB"))


def test_times_go_on_past_midnight():
    figure = draw(railway("AB", train("1", "A 23:55, B 24:10")), window=("23:30", "25:00"))
    assert strokes(figure, "running") == [[("23:55", 0), ("24:10", 5)]]
    assert "24:30" in figure["layout"]["xaxis"]["ticktext"]


def test_a_train_may_reverse():
    network = railway("AB", train("1", "A 08:00, B 08:05-08:10, A 08:15"))
    assert strokes(draw(network), "running") == [
        [("08:00", 0), ("08:05", 5), ("08:10", 5), ("08:15", 0)]
    ]


def test_a_train_that_leaves_and_rejoins_is_not_drawn_in_between():
    sections = [section(*pair) for pair in ("AB", "BC", "CD", "BX", "XC")]
    calls = "A 08:00, B 08:05, X 08:10, C 08:15, D 08:20"
    figure = draw(railway("ABCDX", train("1", calls), sections=sections), corridor="ABCD")
    assert strokes(figure, "running") == [
        [("08:00", 0), ("08:05", 5)],
        [("08:15", 10), ("08:20", 15)],
    ]


def test_a_plan_may_list_its_trains_in_any_order():
    plan = planned(TURNED)
    backwards = replace(plan, calls=PlanTable.from_trains(dict(reversed(plan.trains.items()))))
    assert draw(LINE, backwards) == draw(LINE, plan)


def test_crowded_station_names_make_way_for_each_other():
    places = [station(f"S{number}", turn=number == 17) for number in range(60)]
    sections = [section(a.id, b.id, km=30 if a.id == "S40" else 1) for a, b in pairwise(places)]
    network = railway(places, train("1", "S0 08:00, S1 08:05"), sections=sections)
    axis = draw(network, size=(900, 430))["layout"]["yaxis"]
    pixels = [km * 400 / (axis["range"][0] - axis["range"][1]) for km in axis["tickvals"]]
    assert min(lower - upper for upper, lower in pairwise(pixels)) > 13.9
    assert (axis["ticktext"][0], axis["ticktext"][-1]) == ("S0", "S59")
    assert any(">S17<" in text for text in axis["ticktext"])


def test_names_with_tags_stay_text():
    places = [station("A").model_copy(update={"name": "<i>A</i>"}), station("B")]
    network = railway(places, train("<i>1", "A 08:00, B 08:15", category="<i>"))
    figure = draw(network, None, blockage("A", "B", "08:30", "09:00"))
    assert traces(figure, "numbers")[0]["text"] == ["&lt;i&gt;1"]
    assert "<i>" not in json.dumps(figure)


def test_a_selected_train_stands_out():
    figure = draw(LINE, selected=frozenset("2"))
    assert strokes(figure, "selected") == [strokes(figure, "running")[1]]
    assert all(trace["opacity"] < 1 for trace in traces(figure, "running"))


def test_zooming_leaves_the_axis_to_the_browser():
    whole, zoomed = draw(LINE)["layout"], draw(LINE, zoom=(8 * 3600, 8.25 * 3600))["layout"]
    assert zoomed["xaxis"]["range"] == whole["xaxis"]["range"]
    assert zoomed["uirevision"] == whole["uirevision"]
    assert "08:02" in zoomed["xaxis"]["ticktext"]


def test_plotly_accepts_every_attribute():
    changes = {**TURNED, "3": "A 08:40 l2, B 08:44-08:46, C 08:50"}
    figure = draw(LINE, planned(changes), BLOCKED, speed_limit("A", "B", 40, "08:00", "08:30"))
    assert len(go.Figure(figure).data) == len(figure["data"])


def test_a_real_timetable_takes_few_traces_and_its_numbers_keep_apart(limburg):
    figure = draw(limburg, corridor=limburg.shortest_path("Ehv", "Mt"), window=("07:00", "10:00"))
    assert len(figure["data"]) < 12
    [numbers] = traces(figure, "numbers")
    places = [(x * 5.3, y * 4.5) for x, y in zip(numbers["x"], numbers["y"], strict=True)]  # pixels
    assert len(places) > 40
    assert min(abs(complex(*one) - complex(*other)) for one, other in combinations(places, 2)) > 10


def test_trains_that_run_to_plan_fade_only_where_others_do_not():
    def faded(plan):
        running = traces(draw(LINE, plan), "running")
        return [trace["x"][0] for trace in running if trace["opacity"] < 1]

    assert faded(planned(TURNED)) == [8 * 60 + 40]
    assert faded(planned({})) == faded(None) == []


def test_a_long_name_is_written_in_full():
    name = "Amsterdam Bijlmer ArenA Noordzijde"
    network = railway([name, "B", "C"], train("1", "B 08:00, C 08:05"))
    assert any(name in text for text in draw(network)["layout"]["yaxis"]["ticktext"])
