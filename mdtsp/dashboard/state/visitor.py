"""What the server remembers of each visitor, across pages and browser refreshes."""

import secrets
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from mdtsp import samples
from mdtsp.dashboard.editing.document import road_profiles_in_use
from mdtsp.dashboard.editing.editor import Editor
from mdtsp.dashboard.editing.source import Source
from mdtsp.dashboard.jobs import Job, Outcome, Pool, Task
from mdtsp.dashboard.jobs.job import Listener
from mdtsp.dashboard.state.attempt import Attempt
from mdtsp.dashboard.state.own_plan import OwnPlan
from mdtsp.dashboard.state.road_fetcher import RoadFetcher
from mdtsp.dashboard.wording.messages import from_reader
from mdtsp.problem import Instance, Result

Kept = TypeVar("Kept")

_MOST_PAST_RESULTS = 5


class Visitor:
    def __init__(self, pool: Pool) -> None:
        self.token = secrets.token_urlsafe(24)
        self.pool = pool
        self.lock = threading.RLock()  # two tabs, or two runs of one, may act at once
        self.editor = Editor(samples.load(samples.DEFAULT), pool.limits)
        self.roads = RoadFetcher(self.editor, pool, self.token)
        self.upload: Source | None = None  # in preview, and not yet in use
        self.attempt: Attempt | None = None
        self.own_plan: OwnPlan | None = None
        self.past_results: list[Result] = []  # of earlier attempts, the newest first
        self.refusals: dict[str, str] = {}  # by section of a page, until they are shown
        self.sessions: set[str] = set()
        self.seen_at = time.monotonic()
        self._slots: dict[str, Any] = {}

    @property
    def instance(self) -> Instance:
        """The current instance; while edits are unfinished, one that is fit only to be drawn."""
        return self.editor.step.instance

    def has_instance(self, instance: Instance) -> bool:
        """Whether this is just what the Instance page shows, so that its plan is current."""
        step = self.editor.step
        return not step.faults and step.instance == instance

    @property
    def current_attempt(self) -> Attempt | None:
        """The last attempt, unless it is stale."""
        return self.attempt if self.attempt and self.has_instance(self.attempt.instance) else None

    def own_result(self, instance: Instance) -> Result | None:
        """The visitor's own plan with its times, if it is valid and this instance is current."""
        own = self.own_plan
        return own.score(instance).result if own and self.has_instance(instance) else None

    def drop_foreign_plan(self) -> str | None:
        """Drop an own plan that does not fit a newly opened instance, and return its name.

        One that an edit has broken stays, since the visitor will want to know how.
        """
        own, step = self.own_plan, self.editor.step
        if own is None or step.faults or own.opened is step.tables.original:
            return None
        if self.own_result(step.instance):
            own.opened = step.tables.original
            return None
        self.own_plan = None
        return own.name

    def road_warnings(self) -> list[str]:
        tables = self.editor.tables
        warnings = tables.profiles.road_warnings if road_profiles_in_use(tables) else ()
        return list(map(from_reader, warnings))

    def input_warnings(self) -> tuple[str, ...]:
        """Of reading the instance's file and fetching its roads. Its results carry them."""
        return (*map(from_reader, self.editor.step.file_warnings), *self.road_warnings())

    def use_instance(self, instance: Instance) -> None:
        """Make it the current instance, or raise `InputError` if the host does not allow it."""
        with self.lock:
            self.editor.use(instance)

    def restore(self, result: Result) -> None:
        """Show a saved result on the Solve page, and make its instance the current one."""
        self.use_instance(result.instance)
        saved = Outcome("done", result)
        self.begin(Attempt(result.instance, result.method, saved, is_restored=True))

    def begin(self, attempt: Attempt) -> None:
        if self.attempt:
            self.attempt.stop()
            if (past := self.attempt.result) and past.routes and attempt.earlier is None:
                self.past_results = [past, *self.past_results][:_MOST_PAST_RESULTS]
        self.attempt = attempt

    def submit(self, tasks: Sequence[Task], on_outcome: Listener | None = None) -> Job:
        """Queue solves. `on_outcome(index, outcome)` is called from another thread."""
        return self.pool.submit(self.token, tasks, on_outcome)

    def drop_files(self) -> None:
        """They may be large, and their owner still has them."""
        with self.lock:
            self.upload = None
            self.roads.remove_extract()

    def slot(self, name: str, make: Callable[[], Kept]) -> Kept:
        """A page's own state, made on first use."""
        with self.lock:
            if name not in self._slots:
                self._slots[name] = make()
            return self._slots[name]


class Visitors:
    """Finds visitors by their secret token, and clears up after those who have left."""

    def __init__(self, pool: Pool, is_connected: Callable[[str], bool]) -> None:
        self._pool, self._is_connected = pool, is_connected
        self._by_token: dict[str, Visitor] = {}
        self._lock = threading.Lock()

    def admit(self, token: str | None, session: str) -> Visitor:
        """The token's visitor. A token that this server did not issue gets a new one."""
        with self._lock:
            visitor = self._by_token.get(token or "") or Visitor(self._pool)
            self._by_token[visitor.token] = visitor
            visitor.sessions.add(session)
            visitor.seen_at = time.monotonic()
            return visitor

    def sweep(self, now: float) -> None:
        limits, gone = self._pool.limits, []
        with self._lock:
            for visitor in self._by_token.values():
                if any(map(self._is_connected, visitor.sessions)):
                    visitor.sessions = set(filter(self._is_connected, visitor.sessions))
                    visitor.seen_at = now
            absent = [each for each in self._by_token.values() if each.seen_at < now]
            absent.sort(key=lambda visitor: -visitor.seen_at)
            for rank, visitor in enumerate(absent):
                away = now - visitor.seen_at
                is_forgotten = away > limits.forget_seconds or rank >= limits.max_visitors
                if is_forgotten or away > limits.abandon_seconds:
                    self._pool.stop_jobs_of(visitor.token)
                    gone.append(visitor)
                if is_forgotten:
                    del self._by_token[visitor.token]
        for visitor in gone:  # outside our lock, which a page may want while it holds the visitor's
            visitor.drop_files()
