"""The cache of compiled code is never a reason to fail, and never stale."""

import errno
import runpy

import pytest
from numba.core import caching

from solver.runtime import compiled as kernel

SOURCE = """
from solver.runtime.compiled import entry_point

@entry_point
def doubled(number):
    return 2 * number
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel, "_CACHE_FOLDER", str(tmp_path / "cache"))
    kernel._warn_not_cached.cache_clear()
    return tmp_path / "cache"


@pytest.fixture
def start(tmp_path, folder):
    """Runs a tiny kernel as a new process would, and says where its code came from."""
    (source := tmp_path / "tiny.py").write_text(SOURCE)

    def started():
        doubled = runpy.run_path(str(source), run_name="__main__")["doubled"]
        assert doubled(21) == 42
        return "loaded" if doubled.stats.cache_hits else "compiled"

    return started


DAMAGE = {
    "empty": lambda data: b"",
    "truncated": lambda data: data[: len(data) // 2],
    "garbage": lambda data: bytes(range(256)),
    "a hole": lambda data: data[:400] + bytes(64) + data[464:],
}


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_rebuilt(start, folder, suffix, damage):
    start()
    (file,) = folder.rglob(f"*.{suffix}")
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert [start(), start()] == ["compiled", "loaded"]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_file_that_can_be_neither_read_nor_replaced_is_bypassed(start, folder, suffix):
    start()
    (file,) = folder.rglob(f"*.{suffix}")
    file.unlink()
    file.mkdir()  # unlike permissions, this stops an administrator too
    assert [start(), start()] == ["compiled", "compiled"]


def test_without_any_folder_to_write_to_the_user_is_told_once(start, monkeypatch, caplog):
    def refuse(_):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", refuse)
    assert [start(), start()] == ["compiled", "compiled"]
    assert caplog.text.count("set NUMBA_CACHE_DIR") == 1


def test_the_folder_to_fall_back_on_is_never_stale(start, folder, monkeypatch):
    folder.write_text("a file in the folder's place")
    assert [start(), start()] == ["compiled", "loaded"]
    monkeypatch.setattr(kernel, "_digest", lambda _: "of other sources")
    assert start() == "compiled"


@pytest.mark.parametrize(
    ("engine", "covered"),
    [
        ("timetable", ["timetable/new/loops", "timetable/new/state", "timetable/graph/records"]),
        ("crew", ["crew/labelling"]),
        ("micro", ["micro/dispatch/loops", "micro/dispatch/state", "crew/labelling"]),
    ],
)
def test_a_digest_covers_one_engines_kernels_their_state_and_the_kernels_they_call(
    tmp_path, engine, covered
):
    sources = {
        "timetable/new/loops": SOURCE,
        "timetable/new/state": "",
        "timetable/graph/records": "",
        "timetable/graph/build": "",
        "micro/dispatch/loops": SOURCE + "from solver.engines.crew.labelling import doubled\n",
        "micro/dispatch/state": "",
        "micro/scope": "",
        "crew/labelling": SOURCE,
        "crew/costs": "",
    }
    paths = {name: tmp_path / "engines" / f"{name}.py" for name in sources}
    for name, path in paths.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(sources[name])

    def is_covered(name):
        before = kernel.source_digest(tmp_path, engine)
        paths[name].write_text(sources[name] + "CHANGED = True\n")
        return kernel.source_digest(tmp_path, engine) != before

    assert list(filter(is_covered, sources)) == covered
