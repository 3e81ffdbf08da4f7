"""What following a job takes in both forms of the planner: where to resume, and when to give up."""

import time
from collections.abc import Callable

import grpc

from ._errors import MeshplanError, of_job
from ._progress import Response
from .v1.jobs_pb2 import Job, WatchJobRequest, WatchJobResponse

TIME_BETWEEN_RETRIES_S = 0.5
SUBMISSION_RETRIES = 4

# Proxies end a stream that they have cut with any of these.
PASSING_CODES = {
    grpc.StatusCode.UNAVAILABLE,
    grpc.StatusCode.RESOURCE_EXHAUSTED,
    grpc.StatusCode.CANCELLED,
    grpc.StatusCode.UNKNOWN,
    grpc.StatusCode.INTERNAL,
}


class Watch:
    def __init__(self, id: str, after: int, timeout: float | None) -> None:
        self.request = WatchJobRequest(id=id, after_sequence=after)
        self.is_done = False
        self._has_answered = False
        self._deadline = None if timeout is None else time.monotonic() + timeout

    def time_left(self) -> float | None:
        return None if self._deadline is None else max(0.0, self._deadline - time.monotonic())

    def note(self, update: WatchJobResponse) -> None:
        self._has_answered = True
        self.is_done = update.job.done
        if update.HasField("event"):
            self.request.after_sequence = update.event.sequence

    def raise_unless_passing(self, error: MeshplanError) -> None:
        """A server that has answered once is waited for, however long it is away."""
        if self._deadline is not None and (error.code == grpc.StatusCode.DEADLINE_EXCEEDED or self.time_left() == 0):
            raise TimeoutError(f"the job {self.request.id} is not done yet; it goes on") from None
        if not (self._has_answered and error.code in PASSING_CODES):
            raise error


def pass_on(update: WatchJobResponse, listener: Callable[[Response], object]) -> None:
    if kind := update.event.WhichOneof("response"):
        listener(getattr(update.event, kind))


def unless_failed(job: Job) -> Job:
    if job.HasField("error"):
        raise of_job(job.error)
    return job
