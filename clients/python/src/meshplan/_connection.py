"""Where the server is and how to get in, for both forms of the planner."""

from functools import cache
from pathlib import Path

import grpc
from google.protobuf.message import Message

from ._local_server import LocalServer
from ._options import Connecting, refuse_unknown
from .v1 import jobs_pb2, service_pb2

LOCAL_OPTIONS = {"program", "database", "workers", "config"}
TLS_OPTIONS = {"tls_ca", "tls_cert", "tls_key", "tls_server_name"}


class Connection:
    def __init__(self, address: str | None, options: Connecting) -> None:
        refuse_unknown(options, Connecting)
        misplaced = options.keys() & (TLS_OPTIONS | {"token_file"} if address is None else LOCAL_OPTIONS)
        if misplaced:
            raise ValueError(f"{min(misplaced)} goes {'with' if address is None else 'without'} an address")
        self.channel_options: list[tuple[str, int | str]] = [
            # Plans of large networks pass gRPC's default of 4 MiB.
            ("grpc.max_receive_message_length", -1),
            # These notice a server that has vanished, and soon find one that is back.
            ("grpc.keepalive_time_ms", 20_000),
            ("grpc.http2.max_pings_without_data", 0),
            ("grpc.max_reconnect_backoff_ms", 2_000),
        ]
        self.compression = grpc.Compression.Gzip if options.get("gzip") else None
        self._server: LocalServer | None = None
        token = options.get("token")
        if address is None:
            self._server = LocalServer(options)
            address, token = self._server.address, self._server.token
            self.channel_options.append(("grpc.enable_http_proxy", 0))
        elif "token_file" in options:
            token = Path(options["token_file"]).read_text(encoding="utf-8-sig").strip().partition("\n")[0].strip()
        self.metadata = (("authorization", f"Bearer {token}"),) if token else ()
        self.target = address.removeprefix("http://").removeprefix("https://").removesuffix("/")
        self.credentials = _credentials(address, options)
        if "tls_server_name" in options:
            self.channel_options.append(("grpc.ssl_target_name_override", options["tls_server_name"]))

    def stop_own_server(self) -> None:
        if self._server is not None:
            self._server.stop()


def _credentials(address: str, options: Connecting) -> grpc.ChannelCredentials | None:
    if not (address.startswith("https://") or options.keys() & TLS_OPTIONS):
        return None
    if address.startswith("http://"):
        raise ValueError("certificates need an https:// address")
    if ("tls_cert" in options) != ("tls_key" in options):
        raise ValueError("tls_cert and tls_key go together")
    paths = [options.get("tls_ca"), options.get("tls_key"), options.get("tls_cert")]
    authority, key, certificate = (None if path is None else Path(path).read_bytes() for path in paths)
    return grpc.ssl_channel_credentials(authority, key, certificate)


def path_of(request: Message) -> str:
    """Each method has a request of its own."""
    return _paths()[request.DESCRIPTOR.full_name]


@cache
def _paths() -> dict[str, str]:
    services = [*service_pb2.DESCRIPTOR.services_by_name.values(), *jobs_pb2.DESCRIPTOR.services_by_name.values()]
    return {
        it.input_type.full_name: f"/{service.full_name}/{it.name}" for service in services for it in service.methods
    }
