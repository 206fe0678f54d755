"""The sample networks that ship with Turnback."""

from pathlib import Path
from typing import NamedTuple

# Beside the packages, in a checkout and in an installed wheel alike.
SAMPLE_FOLDER = Path(__file__).resolve().parents[2] / "sample_networks"


class Sample(NamedTuple):
    """`title` and `summary` are the heading and the first paragraph of the sample's README."""

    name: str
    path: Path
    title: str
    summary: str
    scenarios: dict[str, Path]


def samples() -> dict[str, Sample]:
    """Every sample by name, in alphabetical order."""
    folders = sorted(table.parent for table in SAMPLE_FOLDER.glob("*/stations.csv"))
    return {folder.name: _sample(folder) for folder in folders}


def scenarios_in(folder: Path) -> dict[str, Path]:
    """The scenario files that a network's folder holds, by name."""
    files = sorted((folder / "scenarios").glob("*.json"), key=lambda file: file.stem)
    return {file.stem: file for file in files}


def _sample(folder: Path) -> Sample:
    readme = folder / "README.md"
    text = readme.read_text(encoding="utf-8") if readme.is_file() else ""
    heading, summary, *_ = [*text.split("\n\n"), ""]
    return Sample(
        name=folder.name,
        path=folder,
        title=heading.lstrip("# ").strip() or folder.name,
        summary=" ".join(summary.split()),
        scenarios=scenarios_in(folder),
    )
