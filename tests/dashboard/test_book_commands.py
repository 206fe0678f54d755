"""The Book page's commands and its shelf of books, without a browser."""

import base64
import io
import zipfile

import pytest

from components.dashboard.book import book_list, existing_plan, shared
from components.dashboard.book.entry import open_entry
from components.dashboard.book.solve_book import open_book, write_book
from components.dashboard.state.commands import set_value, undo
from components.services.workspace import Workspace
from tests.dashboard.tabs import IdlePool
from tests.railways import half_hourly


def worked(tab, name):
    """Does the task of that job here."""
    job, points = tab.workspace.job(tab.get("jobs", name, "id")), []
    request, task = job.request, job.request.task
    result = task.function(
        request.network, request.scenario, **task.options, on_point=points.append, stop=None
    )
    tab.workspace.pool.update(job.id, state="done", result=result, points=tuple(points))
    return result


def written(tab, starts):
    form = {"starts": starts, "minutes": "60", "between": ['["B", "C"]']}
    return worked(tab.send(set_value, path=["book", "form"], value=form).send(write_book), "book")


def downloaded(tab):
    return base64.b64decode(tab.effects["download"]["content"])


def listed(tab):
    return str(book_list.contents(tab.workspace, tab.get("jobs", "book")))


@pytest.fixture
def tab(tab_on):
    tab = tab_on(half_hourly(4))
    written(tab, "08:05")
    return tab


def test_after_a_restart_a_book_is_listed_and_only_what_it_lacks_is_solved(tab):
    written(tab, "08:05, 08:35")
    tab.workspace = Workspace(IdlePool(), tab.workspace.database)
    assert "list of books" in tab.send(book_list.download_book).problem
    latest, _ = shared.shelf(tab.workspace).listed()
    (latest.file.parent / "B-C-0835-60.plan.json").unlink()
    assert "1 of 2 solved" in listed(tab) and "Resume" in listed(tab)
    book = worked(tab.send(open_book, key=latest.key), "book")
    assert [entry.resumed for entry in book.entries] == [True, False]
    files = downloaded(tab.send(book_list.download_book, with_plans=True))
    assert len(zipfile.ZipFile(io.BytesIO(files)).namelist()) == 5


def test_deleting_a_book_keeps_the_plans_of_another_and_the_last_takes_the_folder(tab):
    written(tab, "08:05, 08:35")
    latest, first = shared.shelf(tab.workspace).listed()
    tab.send(book_list.delete_book, key=latest.key)
    assert [at.name for at in first.file.parent.glob("*.plan.json")] == ["B-C-0805-60.plan.json"]
    assert tab.get("jobs", "book") is None
    tab.send(book_list.delete_book, key=first.key)
    assert not first.file.parent.exists() and listed(tab) == "[]"


def test_a_damaged_book_is_left_off_the_list(tab):
    (saved,) = shared.shelf(tab.workspace).listed()
    saved.file.write_text("[")
    assert listed(tab) == "[]" and "deleted" in tab.send(open_book, key=saved.key).problem


def test_opening_an_entry_in_what_if_is_undone(tab):
    before = tab.send(set_value, path=["case", "settings", "weights", "cancel"], value=7).document
    assert tab.send(open_entry).result.scenario.name == "B – C blocked"
    assert tab.send(undo).case.data == before["case"]


def test_a_verdict_goes_when_its_table_is_edited(tab):
    worked(tab.send(existing_plan.copy_pattern).send(existing_plan.try_table), "book-trial")
    verdict = b"The existing plan: feasible"
    assert verdict in downloaded(tab.send(book_list.download_stretch))
    tab.send(set_value, path=["book", "turns", "1", "action"], value="cancel")
    assert verdict not in downloaded(tab.send(book_list.download_stretch))


def test_a_start_that_is_no_time_is_explained_and_leaves_the_book(tab):
    before = tab.get("jobs", "book")
    tab.send(set_value, path=["book", "form", "starts"], value="8h").send(write_book)
    assert "8h" in tab.get("problems", "book-problem")[0] and tab.get("jobs", "book") == before
