"""The docs' examples run, their links lead somewhere, and they name the whole public interface."""

import re
from pathlib import Path

import pytest

import solver
from tests.dashboard.tiny_feed import feed_zip

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
PYTHON_PAGE = ROOT / "docs" / "reference" / "python.md"


def text_of(page):
    return page.read_text(encoding="utf-8")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def examples_of(page):
    return re.findall(r"^```python\n(.*?)^```", text_of(page), re.DOTALL | re.MULTILINE)


def prose_of(page):
    return re.sub(r"^```.*?^```", "", text_of(page), flags=re.DOTALL | re.MULTILINE)


def links_of(page):
    """Each link within the repository, as its file and its anchor, which may be empty."""
    for target in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose_of(page)):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def anchors_of(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


EXAMPLES = {
    f"{name_of(page)}-{number}": example
    for page in PAGES
    for number, example in enumerate(examples_of(page), start=1)
}


@pytest.mark.slow
@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_each_python_example_runs_by_itself(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "feed.zip").write_bytes(feed_zip())
    exec(compile(EXAMPLES[name], name, "exec"), {"__name__": "__main__"})


def test_the_first_python_example_finds_short_turns(capsys):
    exec(examples_of(PYTHON_PAGE)[0], {})
    assert re.search(r"Hm \d+ becomes \d+ on track \d", capsys.readouterr().out)


@pytest.mark.parametrize("name", solver.__all__)
def test_each_public_name_exists_and_is_documented(name):
    assert getattr(solver, name) is not None
    assert re.search(rf"`{name}[`(]", text_of(PYTHON_PAGE))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_to_files_and_headings(page):
    broken = [
        f"{path}#{anchor}"
        for path, anchor in links_of(page)
        if not path.exists() or (anchor and anchor not in anchors_of(path))
    ]
    assert broken == []


def test_every_page_and_picture_is_linked_to():
    linked = {path for page in PAGES for path, _ in links_of(page)}
    files = [*ROOT.glob("docs/**/*.md"), *ROOT.glob("docs/images/*")]
    assert [name_of(file) for file in files if file.resolve() not in linked] == []
