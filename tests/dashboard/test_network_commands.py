"""The Networks page's commands, without a browser."""

import io
import time
import zipfile

import pytest

from components.dashboard.networks import network_list
from components.dashboard.networks.dialog import PROBLEM
from components.dashboard.networks.feed import import_again
from components.dashboard.networks.grids import correct_cell
from components.dashboard.networks.network_list import show_network
from components.dashboard.networks.overview import open_in_what_if
from components.dashboard.networks.upload import finish_import
from components.dashboard.shell.opening import follow_import
from components.dashboard.state.commands import set_value
from components.dashboard.state.network_work import FEED_CHOICE, WORK, Work
from components.services.imports.own_demand import with_own_demand
from solver.engines.passengers.assumed_demand import is_assumed
from solver.io import network_bytes, parse_network
from solver.io.exports.passengers import demand_csv
from solver.model.errors import InputError
from tests.analysis.shuttle import BLOCKED, NETWORK
from tests.dashboard.test_saving import answer, save
from tests.dashboard.tiny_feed import SUNDAY_TRAINS, feed_zip

REPORT = {"source": "Made up.", "notes": []}
HEADER = b"origin,destination,start,end,passengers\n"


def work_of(tab):
    return Work.read(tab.workspace, tab.get(*WORK.path), tab.case.key)


def set_tracks(tab, station, text):
    cell = {"table": "stations", "row": f'["{station}"]', "column": "tracks", "text": text}
    return tab.send(correct_cell, key=work_of(tab).shown, **cell)


def imported(tab, name=None, content=None):
    """The network on display once the import has ended. Without a file, the feed is tried again."""
    if name:
        job = tab.workspace.imports.receive([(name, io.BytesIO(content))], work_of(tab).shown)
        tab.send(follow_import, job=job)
    else:
        job = tab.send(import_again).get("jobs", "import", "id")
    while tab.workspace.imports.get(job).is_active:
        time.sleep(0.05)
    return work_of(tab.send(finish_import, ended=job)).draft(tab.workspace).network


def test_corrections_outlast_importing_again_whether_they_were_saved_or_not(tab_on):
    tab = tab_on("toy")
    imported(tab, "wood.zip", feed_zip())
    assert tab.get(*FEED_CHOICE, "day") == "2026-01-05"
    set_tracks(answer(set_tracks(tab, "s1", "4"), "save"), "s2", "5")
    network = imported(tab.send(set_value, path=[*FEED_CHOICE, "day"], value="2026-01-11"))
    assert len(network.trains) == SUNDAY_TRAINS
    assert (network.stations["s1"].tracks, network.stations["s2"].tracks) == (4, 5)


def test_a_network_that_is_saved_through_a_scenario_is_no_longer_listed_as_unsaved(tab_on):
    def listed():
        return str(network_list.contents(tab.workspace.library, work_of(tab)))

    tab = set_tracks(tab_on(NETWORK, BLOCKED), "B", "3").send(open_in_what_if)
    assert "Not saved" in listed()
    save(tab, "Monday")
    assert "Not saved" not in listed()
    assert work_of(tab).shown == tab.case.key


def test_edits_belong_to_their_tab_and_never_overwrite_another_s(tab_on, workspace):
    one = answer(tab_on(NETWORK), "save", "Shared")
    other = set_tracks(tab_on("toy").send(show_network, key=work_of(one).shown), "B", "3")
    answer(set_tracks(one, "B", "4"), "save")
    assert "saved from another tab" in answer(other, "save").get("problems", PROBLEM.id)[0]
    answer(other, "save", "Mine")
    tracks = [work_of(tab).draft(workspace).network.stations["B"].tracks for tab in (one, other)]
    assert tracks == [4, 3]
    answer(one, "delete")
    assert [saved.name for saved in workspace.library.store.latest()] == ["Mine"]


def test_a_demand_table_by_itself_joins_the_network_on_display(tab_on):
    tab = set_tracks(tab_on(NETWORK), "B", "3")
    network = imported(tab, "demand (1).csv", HEADER + b"A,D,08:00,09:00,120\n")
    assert [row.passengers for row in network.demand] == [120]
    assert (network.trains, network.stations["B"].tracks) == (NETWORK.trains, 3)
    assert not is_assumed(network)


def test_a_row_of_demand_that_the_user_has_changed_is_no_longer_assumed():
    header, first, *rest = demand_csv(NETWORK).splitlines()
    cells = first.split(b",")
    table = b"\n".join([header, b",".join([*cells[:4], b"1000000", *cells[5:]]), *rest])
    network, _ = with_own_demand(NETWORK, REPORT, table, "demand.csv")
    assert [row.passengers for row in network.demand if not row.assumed] == [1_000_000]
    assert not is_assumed(network)
    assert is_assumed(with_own_demand(NETWORK, REPORT, demand_csv(NETWORK), "demand.csv")[0])


@pytest.mark.parametrize(
    ("table", "words"), [(HEADER + b"A,Q,08:00,09:00,1\n", "row 2"), (b"hello", "no rows")]
)
def test_a_bad_demand_table_is_explained(table, words):
    with pytest.raises(InputError, match=words):
        with_own_demand(NETWORK, REPORT, table, "demand.csv")


def test_tables_may_start_with_the_name_of_their_workbook():
    plain, renamed = zipfile.ZipFile(io.BytesIO(network_bytes(NETWORK, "zip"))), io.BytesIO()
    with zipfile.ZipFile(renamed, "w") as tables:
        for name in plain.namelist():
            tables.writestr(f"my-cal-{name}", plain.read(name))
    assert parse_network(renamed.getvalue(), "cal.zip").trains == NETWORK.trains
