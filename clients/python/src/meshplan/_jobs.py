"""The job service, blocking."""

import time
from collections.abc import Iterator
from typing import Unpack

import grpc

from . import _requests
from ._errors import MeshplanError
from ._following import SUBMISSION_RETRIES, TIME_BETWEEN_RETRIES_S, Watch, pass_on, unless_failed
from ._options import AnyTask, State, Task
from ._progress import Progress, listener
from ._transport import Transport
from .v1 import jobs_pb2
from .v1.jobs_pb2 import Job, WatchJobResponse
from .v1.scenario_pb2 import Scenario


class Jobs:
    """Work that the server stores, and that goes on when this program ends."""

    def __init__(self, transport: Transport) -> None:
        self._transport = transport

    def submit(
        self,
        scenario: Scenario,
        *,
        task: Task = "solve",
        label: str = "",
        request_id: str | None = None,
        **options: Unpack[AnyTask],
    ) -> Job:
        """Takes the options of `solve`, `upgrade` or `outages`. Keep the job's `id` to come back for it."""
        request = _requests.submission(scenario, task, label, request_id, options)
        retries_left = SUBMISSION_RETRIES
        while True:
            try:
                return (self._transport.ask(request, jobs_pb2.SubmitJobResponse)).job
            except MeshplanError as error:
                if error.code != grpc.StatusCode.UNAVAILABLE or retries_left == 0:
                    raise
            retries_left -= 1
            time.sleep(TIME_BETWEEN_RETRIES_S)

    def get(self, id: str, *, include_request: bool = False) -> Job:
        """The job as it stands, with its best result so far."""
        request = jobs_pb2.GetJobRequest(id=id, include_request=include_request)
        return (self._transport.ask(request, jobs_pb2.GetJobResponse)).job

    def list(self, *, state: State | None = None, task: Task | None = None, label: str = "") -> Iterator[Job]:
        """The newest first, without their results."""
        request = _requests.listing(state, task, label)
        while True:
            page = self._transport.ask(request, jobs_pb2.ListJobsResponse)
            yield from page.jobs
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    def watch(self, id: str, *, after: int = 0, timeout: float | None = None) -> Iterator[WatchJobResponse]:
        """Each event once, and each change of state, until the job is done. It resumes by itself when it is cut."""
        watch = Watch(id, after, timeout)
        while True:
            try:
                for update in self._transport.stream(watch.request, WatchJobResponse, watch.time_left()):
                    watch.note(update)
                    yield update
                    if watch.is_done:
                        return
            except MeshplanError as error:
                watch.raise_unless_passing(error)
            time.sleep(TIME_BETWEEN_RETRIES_S)

    def wait(self, id: str, *, timeout: float | None = None, progress: Progress = False) -> Job:
        """The job once it is done, with `result.plan`, `result.advice` or `result.ranking`.

        Raises the error of a job that has failed, and TimeoutError after `timeout` seconds.
        """
        with listener(progress) as show:
            for update in self.watch(id, timeout=timeout):
                pass_on(update, show)
        return unless_failed(update.job)

    def cancel(self, id: str) -> Job:
        """Ends the job at once, and returns it with its best result."""
        self._transport.ask(jobs_pb2.CancelJobRequest(id=id), jobs_pb2.CancelJobResponse)
        return self.get(id)

    def delete(self, id: str) -> None:
        """Removes a job that is done."""
        self._transport.ask(jobs_pb2.DeleteJobRequest(id=id), jobs_pb2.DeleteJobResponse)
