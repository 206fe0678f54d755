"""The docs' examples run, their links lead somewhere, and they name the whole public interface."""

import re
from pathlib import Path

import pytest

import solver

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PYTHON_PAGE = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")


def test_the_python_example_finds_short_turns(capsys):
    exec(re.search(r"```python\n(.*?)```", PYTHON_PAGE, re.DOTALL)[1], {})
    assert re.search(r"Hm \d+ becomes \d+ on track \d", capsys.readouterr().out)


@pytest.mark.parametrize("name", solver.__all__)
def test_each_public_name_exists_and_is_documented(name):
    assert getattr(solver, name) is not None
    assert re.search(rf"`{name}[`(]", PYTHON_PAGE)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
