"""The optional tables of a track layout and of connections."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.io import parse_network
from solver.io.networks.connections import NO_LIMIT
from solver.model.errors import InputError
from solver.model.network.connection import Connection
from solver.model.network.layout import Block, Route, Switch, TrackSection
from tests.io.small_layout import EXTRAS, LAYOUT, changed
from tests.io.small_network import TABLES, edited, everything, problems, read, write_folder, zipped


def test_clean_tables(tmp_path):
    network = read(tmp_path, **EXTRAS)
    layout = network.layout
    assert (network.warnings, layout.assumed) == ((), False)
    assert layout.sections["NA.w"] == TrackSection("NA.w", 80.5, "NA", release=5, trim=2)
    assert layout.sections["single"] == TrackSection("single", 2100, joins=("B.w", "007.1"))
    assert layout.switches["w2"] == Switch("w2", "NA.w", "up", "down")
    assert layout.blocks["into-B1"] == Block("into-B1", ("B.1",), 450)
    assert layout.routes["r1"] == Route("r1", "NA", "B", 1, 1, 1, ("out", "into-B1"), 340, "IC")
    assert layout.routes["r3"] == Route("r3", "007", "B", 1, 1, 2, ("west",))
    assert network.connections == (Connection("011", "12", "007", 120, "B", 300, 60),)


def test_a_connection_has_defaults(tmp_path):
    network = read(tmp_path, connections="feeder,waiting,station,transfer_time\n011,12,007,120\n")
    assert network.connections == (Connection("011", "12", "007", 120, "007", NO_LIMIT, 180),)


@pytest.mark.parametrize("cell", ['"B.w, single,007.1"', "B.w;single; 007.1", "B.w  single 007.1 "])
def test_a_list_may_have_commas_or_semicolons(tmp_path, cell):
    network = read(tmp_path, **changed("blocks", "B.w single 007.1", cell))
    assert network.layout.blocks["east"].sections == ("B.w", "single", "007.1")


def test_semicolons_capitals_and_titles_make_no_difference(tmp_path):
    def saved(text):
        top, rest = text.replace(",", ";").replace("80.5", "80,5").split("\n", 1)
        return f"Our track\n\n{top.upper().replace('_', ' ')}\n{rest}".encode("utf-16")

    typed = read(tmp_path / "a", **{table: saved(text) for table, text in EXTRAS.items()})
    assert everything(typed) == everything(read(tmp_path / "b", **EXTRAS))


MISTAKES = [
    ("track_sections", "up,7000", "up,0", "row 5 (up): length is 0; use more than 0 metres"),
    ("track_sections", "up,7000", "up,7.000", "row 5, length: '7.000' can be read in two ways"),
    ("track_sections", ",5,2", ",-5,2", "row 4 (NA.w): release is -5; use 0 to"),
    ("track_sections", ",,,B.1", ",,,B1", "row 5 (up): track section 'B1' is unknown; did you"),
    ("track_sections", "B.1,300,B,1", "B.1,300,B,one", "row 7, track: 'one' is not a whole"),
    ("track_sections", "B.1,300,B,1", "B.1,300,B,3", "row 7 (B.1): B has no track 3; use 1 to 2"),
    ("track_sections", "B.1,300,B,1", "B.1,300,B,2", "row 7 (B.1): B.2 is track 2 of B too"),
    ("track_sections", "B.1,300,B,1", "B.1,300,X,1", "row 7 (B.1): station 'X' is unknown"),
    ("track_sections", "B.1,300,B,1", "B.1,300,,1", "row 7 (B.1): is track 1 of no station"),
    ("track_sections", "B.w,60", "a b,1,,,,,\nB.w,60", "row 9 (a b): its id cannot stand in a"),
    ("switches", "up,down", "up,dwon", "row 3 (w2): track section 'dwon' is unknown"),
    ("switches", "up,down", "up,", "row 3, diverging: is empty"),
    ("switches", "w3", "w4,B.w,up,up\nw3", "row 4 (w4): has one track section twice"),
    ("blocks", "NA.w up", "NA.w upp", "row 2 (out): track section 'upp' is unknown; did you mean"),
    ("blocks", "B.w single 007.1", "B.w 007.1", "row 4 (east): does not join up between B.w and"),
    ("blocks", "B.1,450", ",450", "row 3 (into-B1): has no track sections"),
    ("blocks", "down NA.w NA.2", "down NA.w up", "row 6 (home): passes from down through NA.w to"),
    ("blocks", "NA.w up", "NA.w up NA.w", "row 2 (out): turns back in up"),
    ("blocks", "home", "out,NA.w,\nhome", "row 6, block: 'out' is already in row 2"),
    ("routes", "east", "eats", "row 3 (r2): block 'eats' is unknown; did you mean 'east'?"),
    ("routes", "r2,B,007", "r2,B,7", "row 3, to: '7' is not in the stations table"),
    ("routes", "r2,B,007", "r2,NA,007", "row 3 (r2): no section joins NA and 007"),
    ("routes", "out into-B1", "into-B1", "row 2 (r1): does not join up between NA.1 and B.1"),
    ("routes", "out into-B1", "out east", "row 2 (r1): does not join up between up and B.w"),
    ("routes", "out into-B1", "out", "row 2 (r1): ends in up, which is not a track of B"),
    ("routes", "out into-B1", "", "row 2 (r1): has no blocks"),
    ("routes", "NA,B,1,1", "NA,B,5,1", "row 2 (r1): NA has no track 5; use 1 to 4"),
    ("routes", "NA,B,1,1", "NA,B,3,1", "row 2 (r1): no track section is track 3 of NA"),
    ("routes", "B,007,1,1", "B,007,1,2", "row 3 (r2): B–007 has no line track 2; use 1 to 1"),
    ("connections", "011,12", "011,13", "row 2, waiting: '13' is not in the trains table"),
    ("connections", "011,12,007", "12,12,B", "row 2 (12 to 12 at B): joins a train to itself"),
    ("connections", "007,120", "B,120", "row 2 (011 to 12 at B): 011 does not arrive and stop"),
    ("connections", "011,12,007", "12,011,NA", "row 2 (12 to 011 at NA): 011 leaves before 12"),
    # 011 arrives at 08:14 and 12 leaves at 23:50.
    ("connections", "120", "56161", "row 2 (011 to 12 at 007): the timetable leaves 56160 s"),
    ("connections", "120,B", "120,X", "row 2 (011 to 12 at 007): measured_at 'X' is not on the"),
    ("connections", "300,60", "300,-1", "row 2 (011 to 12 at 007): max_wait is -1"),
    ("connections", "60\n", "60\n011,12,007,5,,,\n", "row 3, station: row 2 has this connection"),
]


@pytest.mark.parametrize(("table", "old", "new", "message"), MISTAKES)
def test_one_mistake_gives_one_message(tmp_path, table, old, new, message):
    (problem,) = problems(read, tmp_path, **changed(table, old, new))
    assert problem.startswith(f"{table}.csv, {message}")


def test_a_route_may_not_cross_a_switch_from_leg_to_leg_between_its_blocks(tmp_path):
    tables = changed("routes", "r2,", "back,B,NA,1,1,frog into-B2,,\nr2,")
    tables["blocks"] += "frog,B.w,\ninto-B2,B.2,\n"
    (problem,) = problems(read, tmp_path, **tables)
    assert "row 3 (back): passes from B.1 through B.w to B.2, the two legs of switch w3" in problem


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (changed("routes", "340,IC", "340,SPR"), "no route leads from NA to B for category IC"),
        (
            changed("routes", "B,007,1", "B,007,2"),
            "its routes into B from NA and out to 007 share no track",
        ),
        (
            changed("track_sections", "NA,1", "NA,4")
            | {"routes": LAYOUT["routes"].replace("NA,B,1", "NA,B,4")},
            "no route to B starts on a platform track of NA",
        ),
    ],
)
def test_the_routes_must_take_every_train_all_the_way(tmp_path, tables, message):
    (problem,) = problems(read, tmp_path, **tables)
    assert problem.startswith(f"trains.csv, row 2 (011): {message}")


def test_a_route_for_a_category_without_trains_is_pointed_out(tmp_path):
    (warning,) = read(tmp_path, **changed("routes", "r3,", "r5,B,007,1,1,east,,ic\nr3,")).warnings
    assert warning.startswith("routes.csv, row 4, category: no train is 'ic'")


def test_a_stop_needs_a_route_to_a_platform(tmp_path):
    (problem,) = problems(
        read, tmp_path, **LAYOUT, **edited("stations", "Bridge,2,2", "Bridge,2,1")
    )
    assert problem.startswith("trains.csv, row 3 (12): it stops at B, but no route")


def test_mistakes_in_all_tables_come_together(tmp_path):
    tables = edited("rules", "420", "soon") | {
        "track_sections": LAYOUT["track_sections"].replace("80.5", "long"),
        "switches": LAYOUT["switches"],
        "blocks": LAYOUT["blocks"].replace("NA.w up", "NA.w upp"),
        "routes": LAYOUT["routes"].replace("west", "home"),
        "connections": EXTRAS["connections"].replace("120", "99999"),
    }
    assert sorted(problem.split(":")[0] for problem in problems(read, tmp_path, **tables)) == [
        "blocks.csv, row 2 (out)",
        "connections.csv, row 2 (011 to 12 at 007)",
        "routes.csv, row 4 (r3)",
        "rules.csv, row 3, value",
        "track_sections.csv, row 4, length",
    ]


@pytest.mark.parametrize(
    ("blocks", "message"),
    [(None, "has no table named blocks"), ("block,track_sections\n", "blocks.csv: has no rows")],
)
def test_the_three_tables_come_together(tmp_path, blocks, message):
    (problem,) = problems(read, tmp_path, **LAYOUT | {"blocks": blocks})
    assert message in problem


@pytest.mark.parametrize("name", ["routes.txt", "routes.csv", "switches.csv", "connections.csv"])
def test_an_unrelated_file_with_the_name_of_a_table_only_warns(tmp_path, name):
    (write_folder(tmp_path) / name).write_text("route_id,colour\n1,red\n")
    network = read(tmp_path)
    (warning,) = network.warnings
    assert (network.layout, name in warning, "is ignored" in warning) == (None, True, True)


def test_a_network_built_in_python_has_the_same_checks(tmp_path):
    network = read(tmp_path, **EXTRAS)
    layout, (connection,) = network.layout, network.connections
    routes = {**layout.routes, "r2": layout.routes["r2"]._replace(to_track=2)}
    assert problems(
        replace,
        network,
        layout=replace(layout, routes=routes),
        connections=(connection._replace(feeder="9"),),
    ) == (
        "routes, r2: ends on track 1, not on 2; correct its to_track",
        "connections, 9 to 12 at 007: train '9' is unknown; correct it",
    )


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(
    table=st.sampled_from(list(EXTRAS)),
    start=st.integers(0, 260),
    length=st.integers(0, 12),
    typed=st.text("012.,;-' \nBNAw", max_size=6),
)
def test_any_slip_of_the_hand_gives_a_network_or_a_message(table, start, length, typed):
    text = EXTRAS[table]
    tables = TABLES | EXTRAS | {table: text[:start] + typed + text[start + length :]}
    try:
        network = parse_network(zipped({f"{name}.csv": tables[name] for name in tables}), "n.zip")
    except InputError as error:
        assert error.problems
        assert all(".csv" in problem for problem in error.problems)
    else:
        assert len(network.layout.routes) == 4
