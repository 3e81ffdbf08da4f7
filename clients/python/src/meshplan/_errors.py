"""The server's refusals as exceptions."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import cast

import grpc
from google.rpc.error_details_pb2 import BadRequest, ErrorInfo
from google.rpc.status_pb2 import Status

from ._wording import with_keywords
from .v1.certificate_pb2 import Refutation
from .v1.diagnostics_pb2 import Wording
from .v1.importing_pb2 import ImportAccount
from .v1.jobs_pb2 import JobError
from .v1.service_pb2 import SolveResponse


class MeshplanError(Exception):
    """A call has failed. `reason` and `metadata` are those of docs/api.md, and empty if the server gave none."""

    def __init__(
        self,
        message: str,
        code: grpc.StatusCode = grpc.StatusCode.UNKNOWN,
        reason: str = "",
        metadata: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(message)
        self.code = code
        self.reason = reason
        self.metadata = dict(metadata or {})


class InvalidRequestError(MeshplanError, ValueError):
    """The input is at fault."""

    fields: Mapping[str, str] = {}
    """The request's fields that are wrong or would answer the question, each with what the server says of it."""

    account: ImportAccount | None = None
    """How far a refused import came."""


class NoPlanError(MeshplanError):
    """No plan holds the floor, the slots or the time."""

    refutation: Refutation | None = None
    """The proof of that, if there is one and `solve` was asked for a `certificate`."""


class UnavailableError(MeshplanError):
    """The server is unreachable, busy or shutting down, so it is worth trying again."""


def _error(message: str, code: grpc.StatusCode, reason: str, metadata: Mapping[str, str]) -> MeshplanError:
    kind = MeshplanError
    if code in (grpc.StatusCode.INVALID_ARGUMENT, grpc.StatusCode.OUT_OF_RANGE):
        kind = InvalidRequestError
    elif code == grpc.StatusCode.UNAVAILABLE or reason in ("QUEUE_FULL", "MEMORY_FULL"):
        kind = UnavailableError
    elif reason == "OUT_OF_TIME" or (code == grpc.StatusCode.FAILED_PRECONDITION and not reason.startswith("JOB")):
        kind = NoPlanError
    return kind(message, code, reason, metadata)


def of_job(error: JobError) -> MeshplanError:
    code = next((code for code in grpc.StatusCode if code.value[0] == error.code), grpc.StatusCode.UNKNOWN)
    return _error(with_keywords(error.message, error.message_wording), code, error.reason, error.metadata)


def _of_call(call: grpc.Call) -> MeshplanError:
    info, bad_request, wording = ErrorInfo(), BadRequest(), Wording()
    for key, value in cast("tuple[tuple[str, bytes], ...]", call.trailing_metadata() or ()):
        if key == "grpc-status-details-bin":
            for detail in Status.FromString(value).details:
                # Only the one of the detail's own type is filled.
                for message in (info, bad_request, wording):
                    detail.Unpack(message)
    error = _error(with_keywords(call.details() or call.code().name, wording), call.code(), info.reason, info.metadata)
    if isinstance(error, InvalidRequestError):
        error.fields = {violation.field: violation.description for violation in bad_request.field_violations}
    return error


@contextmanager
def translated() -> Iterator[None]:
    """Turns gRPC's errors, blocking or not, into this package's."""
    try:
        yield
    except grpc.RpcError as error:
        raise _of_call(cast(grpc.Call, error)) from None


@contextmanager
def keeping_refutation() -> Iterator[Callable[[SolveResponse], None]]:
    """A solve's refutation is an event before its error. This hands it to that error, if it is shown each response."""
    refutations: list[Refutation] = []

    def keep(response: SolveResponse) -> None:
        if response.HasField("refutation"):
            refutations.append(response.refutation)

    try:
        yield keep
    except NoPlanError as error:
        error.refutation = refutations[0] if refutations else None
        raise
