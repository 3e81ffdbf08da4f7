"""The job service under asyncio."""

import asyncio
from collections.abc import AsyncIterator
from typing import Unpack

import grpc

from . import _requests
from ._errors import MeshplanError
from ._following import SUBMISSION_RETRIES, TIME_BETWEEN_RETRIES_S, Watch, pass_on, unless_failed
from ._options import AnyTask, State, Task
from ._progress import Progress, listener
from ._transport import AsyncTransport
from .v1 import jobs_pb2
from .v1.jobs_pb2 import Job, WatchJobResponse
from .v1.scenario_pb2 import Scenario


class AsyncJobs:
    """Work that the server stores, and that goes on when this program ends."""

    def __init__(self, transport: AsyncTransport) -> None:
        self._transport = transport

    async def submit(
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
                return (await self._transport.ask(request, jobs_pb2.SubmitJobResponse)).job
            except MeshplanError as error:
                if error.code != grpc.StatusCode.UNAVAILABLE or retries_left == 0:
                    raise
            retries_left -= 1
            await asyncio.sleep(TIME_BETWEEN_RETRIES_S)

    async def get(self, id: str, *, include_request: bool = False) -> Job:
        """The job as it stands, with its best result so far."""
        request = jobs_pb2.GetJobRequest(id=id, include_request=include_request)
        return (await self._transport.ask(request, jobs_pb2.GetJobResponse)).job

    async def list(
        self, *, state: State | None = None, task: Task | None = None, label: str = ""
    ) -> AsyncIterator[Job]:
        """The newest first, without their results."""
        request = _requests.listing(state, task, label)
        while True:
            page = await self._transport.ask(request, jobs_pb2.ListJobsResponse)
            for job in page.jobs:
                yield job
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    async def watch(self, id: str, *, after: int = 0, timeout: float | None = None) -> AsyncIterator[WatchJobResponse]:
        """Each event once, and each change of state, until the job is done. It resumes by itself when it is cut."""
        watch = Watch(id, after, timeout)
        while True:
            try:
                async for update in self._transport.stream(watch.request, WatchJobResponse, watch.time_left()):
                    watch.note(update)
                    yield update
                    if watch.is_done:
                        return
            except MeshplanError as error:
                watch.raise_unless_passing(error)
            await asyncio.sleep(TIME_BETWEEN_RETRIES_S)

    async def wait(self, id: str, *, timeout: float | None = None, progress: Progress = False) -> Job:
        """The job once it is done, with `result.plan`, `result.advice` or `result.ranking`.

        Raises the error of a job that has failed, and TimeoutError after `timeout` seconds.
        """
        with listener(progress) as show:
            async for update in self.watch(id, timeout=timeout):
                pass_on(update, show)
        return unless_failed(update.job)

    async def cancel(self, id: str) -> Job:
        """Ends the job at once, and returns it with its best result."""
        await self._transport.ask(jobs_pb2.CancelJobRequest(id=id), jobs_pb2.CancelJobResponse)
        return await self.get(id)

    async def delete(self, id: str) -> None:
        """Removes a job that is done."""
        await self._transport.ask(jobs_pb2.DeleteJobRequest(id=id), jobs_pb2.DeleteJobResponse)
