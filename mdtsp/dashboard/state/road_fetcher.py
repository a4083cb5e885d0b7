"""A visitor's street map, and the job that fetches whatever road times their edits need."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

from mdtsp.dashboard.editing.document import document_of, positions_in
from mdtsp.dashboard.editing.editor import Editor
from mdtsp.dashboard.editing.nodes import with_road_times
from mdtsp.dashboard.editing.rows import Tables
from mdtsp.dashboard.jobs import Job, Pool
from mdtsp.dashboard.jobs.road_times import HOSTS_MAP, Fetched, RoadTimes
from mdtsp.dashboard.limits import host_roads
from mdtsp.problem import InputError
from mdtsp.roads import why_no_extracts

_LONGEST_NAME = 50  # characters, of up to four bytes each


class RoadFetcher:
    """Hold the visitor's lock while changing it."""

    def __init__(self, editor: Editor, pool: Pool, owner: str) -> None:
        self._editor, self._pool, self._owner = editor, pool, owner
        self._folder: TemporaryDirectory[str] | None = None  # also removed when the server ends
        self._request: object = None  # what the job or the failure is about
        self.extract: Path | None = None
        self.job: Job[Fetched] | None = None
        self.failure: str | None = None  # it stands until an edit changes the request, or `retry`

    @property
    def source(self) -> Path | str | None:
        return self.extract or host_roads()

    def use_extract(self, file_name: str, data: bytes) -> None:
        """Keep a visitor's extract on disk, where workers can read it, or raise `InputError`."""
        if reason := why_no_extracts():
            raise InputError(reason)
        if len(data) > (most := self._pool.limits.max_extract_mb) * 2**20:
            raise InputError(f"This server allows extracts of {most:,} MB. Cut out a smaller area.")
        name = re.sub(r"[^\w.-]", "_", file_name)[-_LONGEST_NAME:].lstrip(".") or "extract"
        try:
            folder = TemporaryDirectory(prefix="mdtsp-extract-", ignore_cleanup_errors=True)
            (path := Path(folder.name, name)).write_bytes(data)
        except OSError as error:
            raise InputError(f"The server cannot keep the extract ({error.strerror}).") from None
        self.remove_extract()
        self._folder, self.extract = folder, path

    def remove_extract(self) -> None:
        if self._folder:
            self.retry()
            self._folder.cleanup()
            self._folder = self.extract = None

    def stop(self) -> None:
        if self.job:
            self.job.stop()
            self.job, self.failure = None, "Fetching was stopped."

    def retry(self) -> None:
        self.stop()
        self._request = self.failure = None

    def keep_up(self) -> None:
        """Start the job that the current step needs, and take its answer once there is one."""
        step, source = self._editor.step, self.source
        request = (source, _all_that_counts(step.tables)) if step.awaits_roads and source else None
        if request != self._request:
            self.retry()
            self._request = request
            if request and source:
                self._start(RoadTimes(document_of(step.tables), source))
        elif self.job and self.job.is_over:
            self._take_answer(self.job)

    def _start(self, work: RoadTimes) -> None:
        try:
            self.job = self._pool.submit(self._owner, [work])
        except InputError as error:
            self.failure = str(error)

    def _take_answer(self, job: Job[Fetched]) -> None:
        (outcome,), self.job = job.outcomes, None
        if outcome.result is None or outcome.result.instance is None:
            self.failure = outcome.error or "Fetching was stopped."
            return
        instance, warnings = outcome.result.instance, outcome.result.warnings
        self._request = None
        self._editor.complete(with_road_times(self._editor.tables, instance, warnings))
        origin = self.extract.name if self.extract else HOSTS_MAP
        self._editor.tell(f"Fetched the road times from {origin}.")


def _all_that_counts(tables: Tables) -> object:
    """An edit of anything else lets a running job go on."""
    profiles = [row["profile"] for row in tables.vehicles.values()]
    return tables.token, profiles, list(positions_in(tables))
