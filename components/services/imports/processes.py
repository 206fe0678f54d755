"""Runs each import in a process of its own.

A national feed keeps a core busy and takes much memory. In a process it slows nobody's page, can
be cancelled at any moment, and gives all of that memory back.
"""

import secrets
import shutil
import tempfile
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from components.services.imports.own_demand import is_demand
from components.services.imports.own_track import TrackFile, is_track_file
from components.services.imports.read_upload import FeedFilter, Kind, Upload, work
from components.services.library import Library
from solver.io.gtfs import Survey
from solver.jobs.child_process import SPAWN, start_child
from solver.model.errors import InputError

AT_ONCE, IMPORTS_KEPT = 2, 16
LOST = "The import ended unexpectedly, perhaps for lack of memory; choose fewer routes or hours."


@dataclass
class Import:
    """It ends with the library's `key` for the network, with `problems`, or cancelled.

    `share` is how much is done, where that is known. Only a feed has a `survey`, and only a
    demand table or a track has the key of a network as its `base`.
    """

    upload: Upload
    choice: FeedFilter
    survey: Survey | None = None
    base: str = ""
    share: float | None = None
    step: str = "Waiting for other imports"
    key: str | None = None
    problems: tuple[str, ...] = ()
    cancelled: bool = False
    id: str = field(default_factory=lambda: secrets.token_hex(16))

    @property
    def is_active(self) -> bool:
        return self.key is None and not self.problems and not self.cancelled


class Imports:
    """The files of the latest imports are kept, in a temporary folder, to be imported again."""

    def __init__(self, library: Library) -> None:
        self._library = library
        self._folder = tempfile.TemporaryDirectory(prefix="turnback-", ignore_cleanup_errors=True)
        self._imports: dict[str, Import] = {}
        self._lock = threading.Lock()
        self._turns = threading.Semaphore(AT_ONCE)

    def receive(self, files: Sequence[tuple[str, IO[bytes]]], shown: str = "") -> str:
        """Start to import these named files, and give the import's id.

        `shown` is the key of the network that a demand table or a track would be for.
        """
        folder = Path(self._folder.name, secrets.token_hex(8))
        folder.mkdir(parents=True)
        files = sorted(files, key=lambda file: is_track_file(file[0]))
        for index, (_, content) in enumerate(files):  # no name of the user's becomes a path
            with (folder / str(index)).open("wb") as file:
                shutil.copyfileobj(content, file)
        names = tuple(name.replace("\\", "/").rpartition("/")[2] or "file" for name, _ in files)
        upload, library = Upload(folder, names), self._library
        if is_track_file(names[-1]):
            track = TrackFile(folder / str(len(names) - 1), names[-1])
            upload = Upload(folder, names[:-1], track=track)
        if not ((is_demand(names) or not upload.names) and library.has(shown)):
            return self._start(Import(upload, FeedFilter()))
        joins = library.as_titled(shown, library.network(shown)), library.report(shown)
        job = Import(upload._replace(joins=joins), FeedFilter(), base=shown)
        return self._start(self._with_its_feed(job))

    def _with_its_feed(self, job: Import) -> Import:
        """A track goes to the files of the feed, so that another day is imported with it too."""
        feed = next((at for at in [*self._imports.values()] if at.key == job.base), None)
        if feed and feed.survey and (track := job.upload.track):
            moved = track._replace(path=track.path.rename(feed.upload.folder / job.id))
            job.upload.folder.rmdir()
            job.upload = feed.upload._replace(joins=job.upload.joins, track=moved)
            job.choice, job.survey = feed.choice, feed.survey
        return job

    def again(self, id_: str | None, choice: FeedFilter) -> str:
        if (earlier := self.get(id_)) is None:
            raise InputError("The server no longer has this feed. Choose its file again.")
        return self._start(Import(earlier.upload._replace(joins=None), choice, earlier.survey))

    def get(self, id_: str | None) -> Import | None:
        return self._imports.get(id_ or "")

    def cancel(self, id_: str | None) -> None:
        if (job := self.get(id_)) and job.is_active:
            job.cancelled = True

    def _start(self, job: Import) -> str:
        with self._lock:
            self._imports[job.id] = job
            ended = [each for each in self._imports.values() if not each.is_active]
            for old in ended[:-IMPORTS_KEPT]:
                del self._imports[old.id]
                if all(each.upload.folder != old.upload.folder for each in self._imports.values()):
                    shutil.rmtree(old.upload.folder, ignore_errors=True)
        threading.Thread(target=self._run, args=(job,), name="import", daemon=True).start()
        return job.id

    def _run(self, job: Import) -> None:
        try:
            with self._turns:
                if job.is_active:
                    job.step = "Starting"
                    self._follow(job)
        finally:
            if job.is_active:
                job.problems = (LOST,)

    def _follow(self, job: Import) -> None:
        pipe, far_end = SPAWN.Pipe(duplex=False)
        process = start_child("turnback-import", work, far_end, job.upload, job.choice, job.survey)
        far_end.close()
        try:
            while job.is_active:
                if pipe.poll(0.1):
                    self._note(job, *pipe.recv())
        except (EOFError, OSError):
            pass  # it died, which `_run` reports
        finally:
            process.kill()
            process.join()
            pipe.close()

    def _note(self, job: Import, kind: Kind, content: Any) -> None:
        if kind == "progress":
            job.share, job.step = content
        elif kind == "survey":
            job.survey = content
        elif kind == "failed":
            job.problems = content
            if job.upload.joins:  # its feed is not to be tried again with this track
                job.survey = None
        elif not job.cancelled:
            job.key = self._library.hold(content[0], content[1], base=job.base)
