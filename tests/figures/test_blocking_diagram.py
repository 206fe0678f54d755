import re
from dataclasses import replace

import plotly.graph_objects as go
import pytest

from components.figures.blocking_diagram import blocking_diagram
from components.figures.focus import close_up
from components.figures.frame import new_frame
from components.figures.view import View
from components.text.rows import conflict_rows
from solver.analysis.blocking_parts import Parts, parts_of
from solver.analysis.conflicts import list_conflicts
from solver.analysis.courses import Heading, course_of, headings, usual_course
from solver.engines.micro.layout.routed_timetable import blocking_of, planned_blocking
from solver.model.clock import parse_clock
from tests.figures.reading import hover_texts, strokes, traces
from tests.railways import blockage, make_plan, railway, random_case, scenario, section, train

# Between stations lie a throat of 250 m, two blocks of 1,500 m, a throat, and a track of 300 m.
# Trains run at an even 10 m/s, so these take 25, 150, 150 and 55 s.
LINE = railway(
    "ABC",
    train("1", "A 08:00, B 08:06:20-08:07:20, C 08:13:40"),
    train("2", "C 08:20, B 08:26:20-08:27:20, A 08:33:40"),
    train("3", "A 08:10, B 08:16:20-08:17:20, C 08:23:40"),
    sections=[section("A", "B", km=3.8), section("B", "C", km=3.8)],
    acceleration=1000,
    braking=1000,
)
CLOSE_BEHIND = {
    "1": "A 08:07, B 08:13:20-08:13:50 t1, C 08:20:10",
    "3": "A 08:10, B 08:16:20-08:20 t2, C 08:26:20",
}
WINDOW = parse_clock("07:50"), parse_clock("08:40")


def times_of(changes=None, network=LINE):
    return blocking_of(network, network.rules, make_plan(network, scenario(), changes).calls)


def draw(times, down=True, *disruptions, **view):
    corridor = tuple(times.paces.network.stations)
    course = usual_course(times, corridor, Heading(down))
    return blocking_diagram(times, course, View(corridor, WINDOW, disruptions, **view))


def parts_on(times, number, section_id):
    [entry] = [at for at, row in enumerate(times.rows()) if row[::2][:2] == (number, section_id)]
    return parts_of(times, entry)


def test_the_parts_of_a_block_and_of_a_platform():
    times = times_of()
    usual = {"setup": 12, "sight": 10, "approach": 150, "clearing": 8, "release": 3}
    assert parts_on(times, "1", "A-B.1.2") == Parts(running=150, **usual)
    assert parts_on(times, "1", "B.1") == Parts(running=55, dwell=60, **usual)
    assert parts_on(times, "1", "A.1") == Parts(shunting=120, clearing=8, release=3)


@pytest.mark.parametrize(
    ("trim", "expected"),
    [(155, Parts(12, 5, 0, 55, 60, release=2)), (182, Parts(running=45, dwell=60, release=2))],
)
def test_a_trimmed_section_loses_its_margins_and_then_its_running_in(trim, expected):
    layout = planned_blocking(LINE, LINE.rules).paces.layout
    trimmed = {**layout.sections, "B.1": layout.sections["B.1"]._replace(trim=trim, release=2)}
    network = replace(LINE, layout=replace(layout, sections=trimmed))
    assert parts_on(times_of(network=network), "1", "B.1") == expected


def test_a_turn_is_named_as_one():
    parts = parts_on(
        times_of({"1": "A 08:00, B 08:06:20 >2", "2": "B 08:27:20, A 08:33:40"}), "1", "B.1"
    )
    assert (parts.dwell, parts.turn, parts.clearing) == (0, 21 * 60, 0)


@pytest.mark.parametrize("seed", range(8))
def test_the_parts_add_up(seed):
    network = random_case(seed)[0]
    times = planned_blocking(network, network.rules)
    for entry, row in enumerate(times.rows()):
        parts = parts_of(times, entry)
        assert min(parts) >= 0
        assert sum(parts) == row.end - row.start


def test_a_block_is_a_box_from_its_setup_to_its_release():
    figure = draw(times_of())
    # Train 1 enters the second block at 08:02:55. The axis starts with A's track.
    corners = [("08:00:03", 2.05), ("08:05:36", 2.05), ("08:05:36", 3.55), ("08:00:03", 3.55)]
    assert [*corners, corners[0]] in strokes(figure, "blocking")
    assert not traces(figure, "overlap")
    go.Figure(figure)


def test_only_trains_that_share_the_course_appear():
    # At each station, every train has the track that lies in line with its own line track.
    times = times_of(
        {
            "1": "A 08:00 t2, B 08:06:20-08:07:20 t1, C 08:13:40 t1",
            "2": "C 08:20 t2, B 08:26:20-08:27:20 t2, A 08:33:40 t1",
            "3": "A 08:10 t2, B 08:16:20-08:17:20 t1, C 08:23:40 t1",
        }
    )
    selectable = (traces(draw(times, down), "hover")[0]["customdata"] for down in (True, False))
    assert [{own[0] for own in spots} for spots in selectable] == [{"1", "3"}, {"2"}]


def test_a_stop_at_another_platform_is_dotted():
    times = times_of({"3": "A 08:10, B 08:16:20-08:17:20 t2, C 08:23:40"})
    view = View(("A", "B", "C"), WINDOW)
    figure = blocking_diagram(times, course_of(times, "ABC", "1", 0), view)
    assert [("08:15:25", 3.55), ("08:16:20", 4.1), ("08:17:20", 4.1)] in [
        path[:3] for path in strokes(figure, "other-track")
    ]


def test_hovering_gives_parts_that_add_up_to_the_whole():
    texts = hover_texts(draw(times_of()))
    assert any("Section B.1, block B/A.1.to1" in text and "Dwell 60 s" in text for text in texts)
    for text in texts:
        whole, *parts = map(int, re.findall(r"(\d+) s\b", text))
        assert sum(parts) == whole


def test_overlaps_are_one_conflict_a_place_and_lie_under_the_paths():
    times = times_of(CLOSE_BEHIND)
    on_line = next(at for at in list_conflicts(times) if at.interlocking is None)
    # A block with its approach is kept for 333 s, and the trains are 180 s apart.
    assert (on_line.trains, on_line.run, on_line.seconds) == (("1", "3"), ("A", "B"), 153)
    assert on_line.sections == ("A-B.1.1", "A-B.1.2")
    figure = draw(times, True, blockage("B", "C", "08:30", "08:35"))
    roles = [trace["meta"] for trace in figure["data"]]
    assert roles.index("blocked") < roles.index("blocking") < roles.index("overlap")
    assert roles.index("overlap") < roles.index("running")
    assert any("Overlaps 3 by 2 min 33 s" in text for text in hover_texts(figure))


def test_a_click_on_a_conflict_shows_it():
    times = times_of(CLOSE_BEHIND)
    for row in conflict_rows(LINE, list_conflicts(times)):
        frame = close_up(new_frame("CBA", (0, 60)), row["focus"])
        corridor, window = tuple(frame["corridor"]), tuple(frame["window"])
        assert "".join(corridor) in "CBA"
        course = course_of(times, corridor, frame["selected"][0], sum(window) / 2)
        figure = blocking_diagram(times, course, View(corridor, window))
        starts = {parse_clock(outline[0][0]) for outline in strokes(figure, "overlap")}
        assert parse_clock(row["start"]) in starts


def test_a_course_follows_its_train_and_joins_up_beyond_it():
    times = times_of({"1": "A 08:00, B 08:06:20 t2 >2", "2": "B 08:27:20, A 08:33:40"})
    course = course_of(times, "ABC", "1", 0)
    assert [(at.origin, at.to_track) for at in course.routes[:1]] == [("A", 2)]
    assert course.routes[1].from_track == 2
    assert course_of(times, "BC", "1", 0) is None
    assert not course_of(times, "ABC", "2", 0).heading.down


def test_four_tracks_give_four_headings():
    times = times_of(network=railway("AB", train("1", "A 08:00, B 08:05"), tracks=4))
    assert headings(times, "AB") == {(True, 0): 1, (True, 1): 3, (False, 0): 2, (False, 1): 4}
    assert usual_course(times, "AB", Heading(False, 1)).routes[0].line_track == 4
    assert usual_course(times, "AB", Heading(False, 7)).heading == (False, 0)


def test_names_stay_text():
    network = railway(["A", "<b>"], train("<i>", "A 08:00, <b> 08:05", category="<u>"))
    figure = draw(planned_blocking(network, network.rules))
    texts = [*hover_texts(figure), *traces(figure, "numbers")[0]["text"]]
    assert texts
    assert not any(tag in text for text in texts for tag in ("<i>", "<u>", "for <b>"))


def test_blocks_too_short_to_be_told_apart_share_a_box_that_encloses_them():
    network = railway(
        "AB",
        train("1", "A 08:00, B 08:30"),
        sections=[section("A", "B", km=6.8)],
        signal_spacing=100,
    )
    times = planned_blocking(network, network.rules)
    fine, coarse = (strokes(draw(times, size=(1100, at)), "blocking") for at in (520, 150))
    assert (len(fine), len(times.row)) == (64, 64)
    assert len(coarse) < 25

    def encloses(outer, inner):
        return all(a <= b for a, b in zip(outer[0] + inner[2], inner[0] + outer[2], strict=True))

    assert all(any(encloses(outer, inner) for outer in coarse) for inner in fine)
