from dataclasses import replace

from components.dashboard.what_if import legend_row
from components.dashboard.what_if.selection import stepped, trains_in_sight
from components.figures.blocking_diagram import blocking_diagram
from components.figures.legend import legend, network_palette
from components.figures.platforms import Timetables, platform_chart
from components.figures.view import View
from components.text.glossary import TERMS
from solver.analysis.courses import Heading, usual_course
from solver.engines.micro.layout.routed_timetable import blocking_of
from solver.model.clock import parse_clock, short_clock
from tests.figures.reading import draw, strokes, traces
from tests.railways import make_plan, railway, scenario, train

TWO_LINES = railway(
    "ABC",
    train("1", "A 08:00, B 08:05-08:06, C 08:11", line="fast"),
    train("2", "C 08:20, B 08:25-08:26, A 08:31", line="fast"),
    train("3", "A 08:40, B 08:46-08:47, C 08:53", line="slow"),
)
VIEW = View(("A", "B", "C"), (parse_clock("07:50"), parse_clock("09:00")))
SLOW = frozenset({"slow"})


def starts(figure, role="running"):
    return sorted(points[0][0] for points in strokes(figure, role))


def test_the_diagram_shows_the_chosen_lines_in_their_usual_colours():
    whole, filtered = draw(TWO_LINES), draw(TWO_LINES, lines=SLOW)
    assert (starts(whole), starts(filtered)) == (["08:00", "08:20", "08:40"], ["08:40"])
    assert filtered["layout"]["meta"] == whole["layout"]["meta"]


def test_a_selected_train_shows_whatever_its_line():
    assert starts(draw(TWO_LINES, lines=SLOW, selected=frozenset("2"))) == ["08:20", "08:40"]


def test_turns_and_platforms_follow_the_filter():
    plan = make_plan(TWO_LINES, scenario(), {"1": "A 08:00, B 08:05 >2", "2": "B 08:26, A 08:31"})
    assert traces(draw(TWO_LINES, plan), "short-turn")
    assert not traces(draw(TWO_LINES, plan, lines=SLOW), "short-turn")
    both = Timetables(plan.calls, None, 120)
    assert starts(platform_chart(TWO_LINES, both, "B", replace(VIEW, lines=SLOW)), "hold") == [
        "08:46"
    ]


def test_the_filter_hides_no_overlap():
    def stairways(changes):
        times = blocking_of(
            TWO_LINES, TWO_LINES.rules, make_plan(TWO_LINES, scenario(), changes).calls
        )
        course = usual_course(times, VIEW.corridor, Heading(True))
        figure = blocking_diagram(times, course, replace(VIEW, lines=SLOW))
        return len(traces(figure, "blocking")), bool(traces(figure, "overlap"))

    assert stairways({}) == (1, False)
    assert stairways({"1": "A 08:39:40, B 08:45:40-08:46:40, C 08:52:40"}) == (2, True)


def test_among_a_hundred_lines_the_map_lists_the_chosen():
    def numbered(k):
        return train(
            str(k), f"A {short_clock(600 * k)}, B {short_clock(600 * k + 300)}", line=f"L{k}"
        )

    network, view = railway("AB", *map(numbered, range(100))), View(("A", "B"), (0, 3600))
    assert legend(network_palette(network, view), ())["lines"] == []
    chosen = legend(network_palette(network, replace(view, lines=frozenset({"L7", "L99"}))), ())
    assert chosen["members"] == [["L7"], ["L99"]]


def test_stepping_goes_round_the_trains_in_sight():
    assert trains_in_sight(TWO_LINES, "B", VIEW.window, ()) == ["1", "2", "3"]
    assert trains_in_sight(TWO_LINES, "ABC", (parse_clock("08:15"), 86400), ["fast"]) == ["2"]
    assert [stepped("123", selected, 1) for selected in ("", "1", "3")] == [["1"], ["2"], ["1"]]
    assert [stepped("123", selected, -1) for selected in ("", "2")] == [["3"], ["1"]]
    assert stepped("", "1", 1) == ["1"]


def test_the_legend_names_only_terms_that_the_glossary_has():
    assert set(legend_row.TERMS.values()) <= set(TERMS)
