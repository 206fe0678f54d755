"""The page of results and the script that fills it."""

import re

import pytest

from benchmarks import papers


def test_the_page_has_a_filled_place_for_each_table():
    page = papers.PAGE.read_text(encoding="utf-8")
    assert re.findall(r"<!-- (.+) -->\n\|", page) == list(papers.TABLES)


def test_a_table_is_replaced_and_the_prose_is_kept():
    page = "Before.\n<!-- a -->\nold\n<!-- end -->\n<!-- b -->\nkept\n<!-- end -->\n"
    assert papers.with_table(page, "a", "new") == page.replace("old", "new")
    with pytest.raises(SystemExit, match="<!-- c -->"):
        papers.with_table(page, "c", "new")
