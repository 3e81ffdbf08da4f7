"""Makes calls on a gRPC channel, blocking or under asyncio."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from typing import Any, TypeVar

import grpc
import grpc.aio
from google.protobuf.message import Message

from ._connection import Connection, path_of
from ._content import Call, Chunk
from ._errors import translated
from ._requests import M

T = TypeVar("T")


def _open(api: Any, connection: Connection) -> Any:
    """`api` is grpc or grpc.aio, whose channels are made and called alike."""
    settings = {"options": connection.channel_options, "compression": connection.compression}
    if connection.credentials is None:
        return api.insecure_channel(connection.target, **settings)
    return api.secure_channel(connection.target, connection.credentials, **settings)


def _start(
    method: Any, connection: Connection, request: Message, response: type[Message], timeout: float | None
) -> Any:
    stub = method(path_of(request), type(request).SerializeToString, response.FromString)
    return stub(request, metadata=connection.metadata, timeout=timeout)


class Transport:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._channel = _open(grpc, connection)

    def ask(self, request: Message, response: type[M]) -> M:
        with translated():
            answer: M = _start(self._channel.unary_unary, self._connection, request, response, None)
            return answer

    def stream(self, request: Message, response: type[M], timeout: float | None = None) -> Iterator[M]:
        """Leaving the iterator cancels the call."""
        call = _start(self._channel.unary_stream, self._connection, request, response, timeout)
        try:
            with translated():
                yield from call
        finally:
            call.cancel()

    def content(self, call: Call[T]) -> T:
        with call.receiving():
            for response in self.stream(call.request, Chunk):
                call.chunks.append(response.chunk)
        return call.result()

    def close(self) -> None:
        self._channel.close()
        self._connection.stop_own_server()


class AsyncTransport:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._channel = _open(grpc.aio, connection)

    async def ask(self, request: Message, response: type[M]) -> M:
        with translated():
            answer: M = await _start(self._channel.unary_unary, self._connection, request, response, None)
            return answer

    async def stream(self, request: Message, response: type[M], timeout: float | None = None) -> AsyncIterator[M]:
        """Leaving the iterator cancels the call."""
        call = _start(self._channel.unary_stream, self._connection, request, response, timeout)
        try:
            with translated():
                async for message in call:
                    yield message
        finally:
            call.cancel()

    async def content(self, call: Call[T]) -> T:
        with call.receiving():
            async for response in self.stream(call.request, Chunk):
                call.chunks.append(response.chunk)
        return call.result()

    async def close(self) -> None:
        await self._channel.close()
        await asyncio.to_thread(self._connection.stop_own_server)
