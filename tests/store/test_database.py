import subprocess
import sys
from pathlib import Path

import pytest

from solver.model.errors import InputError
from solver.store import Database, data_folder

FIRST = ("CREATE TABLE notes (text TEXT)",)
SECOND = ("ALTER TABLE notes ADD COLUMN author TEXT DEFAULT 'nobody'",)
DIES_IN_MID_WRITE = f"""
import os, pathlib, sys
from solver.store import Database
with Database(pathlib.Path(sys.argv[1]), [{FIRST!r}]).writing() as connection:
    connection.execute("PRAGMA cache_size = 1")  # so that the change reaches the file
    connection.execute("DELETE FROM notes")
    connection.executemany("INSERT INTO notes VALUES (?)", [("x" * 5000,)] * 500)
    os._exit(9)
"""


def notes(database):
    with database.reading() as connection:
        return connection.execute("SELECT * FROM notes").fetchall()


@pytest.fixture
def database(tmp_path):
    database = Database(tmp_path, [FIRST])
    with database.writing() as connection:
        connection.execute("INSERT INTO notes VALUES ('kept')")
    return database


def test_nothing_is_made_until_something_is_written(tmp_path):
    assert notes(Database(tmp_path / "new", [FIRST])) == []
    assert list(tmp_path.iterdir()) == []


def test_an_older_file_gets_only_the_migrations_that_it_lacks(database, tmp_path):
    assert notes(Database(tmp_path, [FIRST, SECOND])) == [("kept", "nobody")]


def test_a_failed_migration_leaves_the_file_as_it_was(database, tmp_path):
    with pytest.raises(InputError):
        Database(tmp_path, [FIRST, SECOND, ("DROP TABLE absent",)])
    assert notes(database) == [("kept",)]


def test_a_newer_file_is_refused_and_left_alone(database, tmp_path):
    Database(tmp_path, [FIRST, SECOND])
    before = database.path.read_bytes()
    with pytest.raises(
        InputError, match=r"newer Turnback \(store version 2; this one reads up to 1"
    ):
        notes(database)
    assert database.path.read_bytes() == before


def test_an_error_undoes_the_whole_transaction(database):
    with pytest.raises(KeyError), database.writing() as connection:
        connection.execute("DELETE FROM notes")
        raise KeyError
    assert notes(database) == [("kept",)]


def test_a_process_that_dies_in_mid_write_loses_nothing(database, tmp_path):
    size, root = database.path.stat().st_size, Path(__file__).parents[2]
    run = subprocess.run([sys.executable, "-c", DIES_IN_MID_WRITE, tmp_path], cwd=root, check=False)
    assert run.returncode == 9
    assert database.path.stat().st_size > size
    assert notes(database) == [("kept",)]


def test_a_damaged_file_and_a_file_for_a_folder_are_explained(tmp_path):
    (tmp_path / "turnback.sqlite3").write_text("not a database, though long enough for one")
    with pytest.raises(InputError, match=r"turnback\.sqlite3: cannot be read .* --data-dir"):
        Database(tmp_path)
    with pytest.raises(InputError, match="must be a folder"):
        Database(tmp_path / "turnback.sqlite3")


def test_the_variable_overrides_the_user_s_data_folder(monkeypatch, tmp_path):
    monkeypatch.delenv("TURNBACK_DATA_DIR", raising=False)
    assert data_folder().name == "turnback"
    monkeypatch.setenv("TURNBACK_DATA_DIR", str(tmp_path))
    assert data_folder() == tmp_path
