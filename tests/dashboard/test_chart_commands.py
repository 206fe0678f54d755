"""What the what-if page's charts and lists do to the document, and draw from it."""

import pytest

from components.dashboard.state.commands import set_value, undo
from components.dashboard.what_if import corridor, details, diagram, train_map, views
from components.dashboard.what_if.conflicts import solve_at_micro_level
from components.dashboard.what_if.legend_row import toggle_lines
from components.dashboard.what_if.plan_display import changed_panels
from components.dashboard.what_if.selection import choose_train, look_at, select, step_train
from components.dashboard.what_if.solve_controls import solve
from components.text.rows import turn_rows
from solver import Scenario
from tests.figures.reading import traces
from tests.railways import blockage, halt, make_plan, railway, scenario, station, train

STATIONS = [station(code) if code in "ACEH" else halt(code) for code in "ABCDEFGH"]  # 5 km apart
LINE = railway(
    STATIONS,
    train("1", ", ".join(f"{code} 08:{5 * at:02}" for at, code in enumerate("ABCDEFGH"))),
    train("2", ", ".join(f"{code} 08:{5 * at:02}" for at, code in enumerate("HGFEDCBA")), line="M"),
    train("3", "A 12:00, B 12:05"),
)


@pytest.fixture
def tab(tab_on):
    return tab_on(LINE, Scenario(disruptions=(blockage("D", "E", "08:05", "08:18"),)))


def zoom_to(tab, window, stretch):
    seen = {"revision": tab.get("frame", "revision"), "zoom": window, "stretch": stretch}
    return tab.send(set_value, path=["viewport"], value=seen)


def draw(tab, drawn, shown=None):
    parts = (tab.get(key) or {} for key in ("case", "frame", "viewport", "view"))
    return changed_panels(tab.workspace, shown, *parts, drawn)


def test_it_opens_on_the_stations_where_trains_can_turn_and_one_more(tab):
    """Train 1 can turn at C, and train 2 at E."""
    assert tab.get("frame", "stretch") == [5, 25]
    axis = draw(tab, {})["chart"][0]["layout"]["yaxis"]
    assert 25 < axis["range"][0] < 30 and 0 < axis["range"][1] < 5
    assert axis["minallowed"] < 0 and axis["maxallowed"] > 35


def test_zooming_and_panning_work_in_distance_as_in_time(tab):
    zoom_to(tab, [30_000, 31_600], [10, 18]).send(diagram.zoom_chart, steps=1)
    assert tab.get("frame", "window") == pytest.approx([30_300, 31_300])
    assert tab.get("frame", "stretch") == pytest.approx([11.5, 16.5])
    tab.send(diagram.pan_chart, later=1, lower=-1)
    assert tab.get("frame", "window") == pytest.approx([30_550, 31_550])
    assert tab.get("frame", "stretch") == pytest.approx([10.25, 15.25])
    assert tab.send(corridor.flip_corridor).get("frame", "stretch") == pytest.approx([19.75, 24.75])
    assert tab.send(diagram.zoom_chart, steps=-9).get("frame", "stretch") is None
    assert tab.send(diagram.fit_chart).get("frame", "stretch") == [10, 30]
    assert tab.state["undo"] == []


def test_another_chart_opens_on_the_zoom_and_blocking_times_bring_their_conflicts(tab):
    zoom_to(tab, [30_000, 31_600], [10, 18]).send(views.show_chart, value="blocking")
    assert tab.get("frame", "window") + tab.get("frame", "stretch") == [30_000, 31_600, 10, 18]
    assert tab.get("view") == {"chart": "blocking", "tab": "conflicts"}
    is_hidden = 0
    assert not draw(tab, {})["conflicts"][is_hidden]
    assert draw(tab.send(views.show_chart, value="diagram"), {})["conflicts"][is_hidden]


def test_a_second_click_lets_go_and_a_train_out_of_sight_is_brought_in(tab):
    assert tab.send(select, trains=["1", "gone"]).get("frame", "selected") == ["1"]
    assert tab.send(select, trains=["1"]).get("frame", "selected") == []
    before = tab.get("frame")
    assert tab.send(choose_train, value="2").get("frame") == {
        **before,
        "selected": ["2"],
        "lines": [],
    }
    assert tab.send(step_train, step=1).get("frame", "selected") == ["1"]
    frame = tab.send(choose_train, value="3").get("frame")
    assert frame["window"][0] < 12 * 3600 < frame["window"][1] and frame["stretch"][0] == 0


def test_what_is_left_over_from_another_network_does_no_harm(tab):
    """The pickers once sent the last network's stations, and the corridor then flipped for ever."""
    before = tab.document
    focus = {"trains": ["817"], "stations": ["Rm"], "route": ["Rm", "Ec"], "times": [0, 60]}
    for command, arguments in [
        (corridor.choose_origin, {"value": "Rm"}),
        (corridor.choose_destination, {"value": None}),
        (corridor.show_corridor, {"corridor": ["Rm", "Ec"]}),
        (look_at, {"focus": focus}),
    ]:
        assert (tab.send(command, **arguments).problem, tab.document) == (None, before)


def test_a_detour_lasts_while_an_end_changes(tab_on):
    tab = tab_on("limburg")
    tab.send(corridor.choose_origin, value="Ehv").send(corridor.choose_destination, value="Rm")
    tab.send(corridor.choose_via, value="Vl").send(corridor.choose_destination, value="Std")
    assert {"Vl", "Std"} <= set(tab.get("frame", "corridor"))
    assert "Wt" in tab.send(corridor.choose_via, value=corridor.NO_VIA).get("frame", "corridor")
    assert "two different stations" in tab.send(corridor.choose_origin, value="Std").problem


def test_a_blockage_is_drawn_or_clicked_once_and_can_be_undone(tab):
    tab.send(diagram.draw_blockage, rectangle={"x0": 600, "x1": 630, "y0": 1, "y1": 9})
    for _ in range(2):
        tab.send(train_map.block_section, between=["G", "H"], time=30_000, minutes=15)
    assert list(tab.case.disruptions.values())[1:] == [
        blockage("A", "C", "10:00", "10:30"),
        blockage("G", "H", "08:20", "08:35"),
    ]
    assert tab.get("frame", "stretch") == [5, 35]
    assert len(tab.send(undo).send(undo).case.disruptions) == 1


def test_the_filter_outlasts_a_zoom(tab):
    tab.send(toggle_lines, lines=["M"]).send(diagram.zoom_chart, steps=-1)
    assert len(traces(draw(tab, {})["chart"][0], "running")) == 1
    assert tab.send(toggle_lines, lines=["M"]).get("frame", "lines") == []


def test_only_what_has_changed_is_drawn_again(tab):
    drawn, workspace = {}, tab.workspace
    shown = workspace.publish(workspace.job(tab.send(solve).solved().get("jobs", "solve", "id")))
    assert set(draw(tab, drawn, shown)) == {"chart", "legend", "choices", "conflicts", "lists"}
    assert draw(tab.send(set_value, path=["view", "tab"], value="changes"), drawn, shown) == {}
    weight = ["case", "settings", "weights", "cancel"]
    assert set(draw(tab.send(set_value, path=weight, value=7), drawn, shown)) == {"chart"}
    assert draw(tab.send(set_value, path=weight, value=75), drawn, shown) == {}


def test_solving_at_micro_level_is_one_step(tab):
    job = tab.workspace.job(tab.send(solve_at_micro_level).get("jobs", "solve", "id"))
    assert (job.request.scenario.level, len(tab.state["undo"])) == ("micro", 1)


def test_tabs_for_special_cases_show_only_when_they_have_something(tab):
    def offered(case, has_sweep=False):
        return {key for key, is_on in details.offered_tabs(case, has_sweep).items() if is_on}

    case = tab.get("case")
    assert (offered(case), offered(case, True)) == (set(), {"sweeps"})
    assert offered({**case, "disruptions": [{"kind": "breakdown"}]}) == {"seats"}
    assert "flexibility" in offered({**case, "settings": {"flexibility": {}}})


def test_a_turn_says_where_the_unit_set_out_and_where_it_ends():
    """Train 1 starts at B, its first run being cancelled."""
    network = railway(
        "ABCD",
        train("1", "A 08:00, B 08:05, C 08:10, D 08:15"),
        train("2", "D 08:20, C 08:25, B 08:30, A 08:35"),
    )
    runs = {"1": "B 08:05, C 08:10 >2", "2": "C 08:25, B 08:30, A 08:35"}
    [row] = turn_rows(network, make_plan(network, scenario(), runs))
    assert (row["from"], row["station"], row["to"]) == ("B", "C", "A")


@pytest.mark.parametrize("is_whole", [False, True])
def test_the_map_opens_on_the_incident(tab_on, is_whole):
    tab = tab_on("limburg", Scenario(disruptions=(blockage("Bk", "Lut", "08:06", "10:06"),)))
    asked = {"case": tab.get("case"), **tab.get("frame"), "lines": []}
    seen = {"asked": asked, "size": [900, 500], "opens": None, "zoom": None, "revision": 1}
    figure = train_map.map_figure(tab.workspace, {**seen, "around": not is_whole and asked["case"]})
    bottom, top = figure["layout"]["yaxis"]["range"]
    stations = tab.case.network.stations
    in_sight = [bottom < stations[code].lat < top for code in ("Mt", "Std", "Ehv")]
    assert in_sight == [True, True, is_whole]
