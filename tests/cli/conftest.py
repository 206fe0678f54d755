import json
from typing import NamedTuple

import pytest

from app import main

# Train 1 cannot reach C and train 2 cannot leave it, so 1 turns into 2 at B.
FILES = {
    "line/stations.csv": (
        "station,name,tracks,platforms,turn,yard\n"
        "A,Aston,2,2,yes,yes\nB,Łódź,2,2,yes,no\nC,Cole,2,2,yes,yes\n"
    ),
    "line/sections.csv": "from,to,km,tracks\nA,B,10,2\nB,C,10,2\n",
    "line/trains.csv": "train,line,category,next\n1,L,IC,2\n2,L,IC,\n",
    "line/timetable.csv": (
        "train,station,arrival,departure,stop\n"
        "1,A,,08:00,yes\n1,B,08:10,08:11,yes\n1,C,08:20,,yes\n"
        "2,C,,08:30,yes\n2,B,08:40,08:41,yes\n2,A,08:50,,yes\n"
    ),
    "line/scenarios/blocked.json": json.dumps(
        {
            "disruptions": [
                {"kind": "blockage", "between": ["B", "C"], "start": "08:05", "end": "12:00"}
            ],
            "weights": {"departure": 5},
        }
    ),
    "known.json": json.dumps(
        {
            "objective": 200,
            "trains": {
                "1": [
                    {"station": "A", "departure": "08:00", "track": 1, "line_track": 1},
                    {"station": "B", "arrival": "08:10", "track": 1, "turns_to": "2"},
                    {"station": "C"},
                ],
                "2": [
                    {"station": "C"},
                    {"station": "B", "departure": "08:41", "track": 1, "line_track": 2},
                    {"station": "A", "arrival": "08:50", "track": 1},
                ],
            },
        }
    ),
}


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working directory, with the network `line` and the best plan for its blockage."""
    (tmp_path / "line" / "scenarios").mkdir(parents=True)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def edit(folder):
    def replace(name, old, new):
        text = (folder / name).read_text(encoding="utf-8")
        assert old in text
        (folder / name).write_text(text.replace(old, new), encoding="utf-8")

    return replace


@pytest.fixture
def turnback(folder, capsys):
    def run(command):
        return Outcome(main(command.split()), *capsys.readouterr())

    return run
