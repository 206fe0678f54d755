"""The drills under way. Their truth and their clocks stay here, on the server."""

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from components.services.cache import SharedCache
from components.services.library import Library
from solver.jobs import Job, Request, WorkerPool
from solver.jobs.pool import QueueFullError
from solver.model.errors import InputError
from solver.model.network import Network
from solver.store.names import tidy_name
from solver.workflows.training.attempt import Attempt, begin
from solver.workflows.training.class_marks import class_marks
from solver.workflows.training.debrief import Debrief, debrief_drill, play
from solver.workflows.training.drill import Drill
from solver.workflows.training.files import read_drill, sample_drills
from solver.workflows.training.give_orders import forecast, rehearse
from solver.workflows.training.marking import Marks
from solver.workflows.training.optimiser import advice_request, game_request
from solver.workflows.training.orders import Order
from solver.workflows.training.simulation import Outcome
from solver.workflows.training.store import SavedAttempt, SavedDrill, TrainingStore

KEPT, LOCKS = 64, 64


class DrillSession(NamedTuple):
    """An attempt with what it is an attempt at. `drill` must never reach a trainee's page."""

    saved: SavedAttempt
    network: Network
    drill: Drill

    @property
    def attempt(self) -> Attempt:
        return self.saved.attempt


class Classroom:
    """A drill goes by a sample's name or its key. What cannot be done raises `InputError`."""

    def __init__(self, library: Library, store: TrainingStore, pool: WorkerPool) -> None:
        self._library, self.store, self._pool = library, store, pool
        self._samples = {
            name: SavedDrill(name, sample.network, read_drill(sample.path), None)
            for name, sample in sample_drills().items()
        }
        self._drills = SharedCache[SavedDrill](KEPT)
        self._forecasts = SharedCache[Outcome](KEPT)
        self._debriefs = SharedCache[Debrief](KEPT)
        self._marks = SharedCache[dict[str, Marks]](KEPT)
        self._games: dict[str, str] = {}
        self._locks = [threading.Lock() for _ in range(LOCKS)]

    def offered(self) -> list[SavedDrill]:
        own = [each for each in self.store.listed_drills() if self._library.has(each.network)]
        return [*self._samples.values(), *own]

    def is_sample(self, key: str) -> bool:
        return key in self._samples

    def drill(self, key: str) -> SavedDrill:
        if (saved := self._samples.get(key) or self._drills.get(key)) is None:
            self._drills.put(key, saved := self.store.drill(key))
        return saved

    def add(self, network: str, drill: Drill) -> str:
        rehearse(self._library.network(network), drill)
        self._library.keep(network)
        return self.store.add_drill(network, drill, is_listed=True)

    def stored(self, key: str) -> str:
        """The key of the store's own copy."""
        saved = self.drill(key)
        return self.store.add_drill(saved.network, saved.drill)

    def start(self, drill: str, trainee: str = "", within: str | None = None) -> str:
        name = tidy_name(trainee, "yourself") if within else ""
        key = self.stored(drill)
        return self.store.add_attempt(key, begin(self.drill(key).drill, time.time()), name, within)

    def session(self, key: str) -> DrillSession:
        saved = self.store.attempt(key)
        own = self.drill(saved.drill)
        return DrillSession(saved, self._library.network(own.network), own.drill)

    def change(self, key: str, step: Callable[[DrillSession, float], Attempt]) -> DrillSession:
        """`step` gets the real time too. Each change is stored before anyone sees it."""
        with self._lock(key):
            session = self.session(key)
            if (attempt := step(session, time.time())) == session.attempt:
                return session
            cost = None
            if attempt.is_over:
                cost = session.saved.cost or play(*session[1:], attempt.orders).figures.cost
            self.store.update_attempt(key, attempt, cost)
            return session._replace(saved=session.saved._replace(attempt=attempt, cost=cost))

    def forecast(self, session: DrillSession, now: int) -> Outcome:
        """It changes only with news and with orders."""
        orders = [order for order in session.attempt.orders if order.at <= now]
        name = repr((session.saved.drill, session.drill.known_at(now).disruptions, orders))
        if (outcome := self._forecasts.get(name)) is None:
            outcome = forecast(session.network, session.drill, orders, now)
            self._forecasts.put(name, outcome)
        return outcome

    def hint_request(self, session: DrillSession) -> Request:
        attempt = session.attempt
        if attempt.is_over or attempt.now < session.drill.first_start:
            raise InputError("A hint is given between the first news and the end of the drill.")
        return advice_request(*session[1:], attempt.orders, attempt.now)

    def optimiser(self, key: str) -> tuple[Order, ...] | Job:
        """Its orders in a stored drill, or else the job that plays them. Asking starts that."""
        with self._lock(key):
            if (saved := self.drill(key)).optimiser is not None:
                return saved.optimiser
            if (job := self._pool.poll(self._games.get(key, ""))) is None:
                request = game_request(self._library.network(saved.network), saved.drill)
                with suppress(QueueFullError):  # the next to ask tries again
                    self._games[key] = self._pool.submit(request)
                return Job("", request)
            if job.state != "done":
                if not job.is_active:
                    del self._games[key]  # it is told once, and then tried again
                return job
            self.store.keep_optimiser(key, job.result)
            self._drills.put(key, saved := self.store.drill(key))
            return saved.optimiser or ()

    def marks(self, key: str, attempts: Sequence[SavedAttempt]) -> dict[str, Marks]:
        """Kept, because a class's results ask every few seconds."""
        self.optimiser(key)
        if (known := self._marks.get(key)) is None:
            self._marks.put(key, known := {})
        saved = self.drill(key)
        return class_marks(self._library.network(saved.network), saved, attempts, known)

    def approve(self, key: str, attach: Callable[[Network, Drill], Drill]) -> None:
        """The drill with that answer takes its place on the list. Its classes keep the old one."""
        saved = self.drill(key)
        network = self._library.network(saved.network)
        if self.add(saved.network, attach(network, saved.drill)) != key:
            self.store.unlist_drill(key)

    def debrief(self, session: DrillSession) -> Debrief | Job:
        """Of an attempt that is over. Until the optimiser has played, that job."""
        if (known := self._debriefs.get(session.saved.key)) is not None:
            return known
        if isinstance(orders := self.optimiser(session.saved.drill), Job):
            return orders
        own = session.attempt
        made = debrief_drill(
            *session[1:], own.orders, orders, hints=len(own.hints), thinking=own.thinking
        )
        self._debriefs.put(session.saved.key, made)
        return made

    def _lock(self, key: str) -> threading.Lock:
        return self._locks[hash(key) % LOCKS]
