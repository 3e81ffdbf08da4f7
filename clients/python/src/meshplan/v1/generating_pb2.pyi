from meshplan.v1 import topology_pb2 as _topology_pb2
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class GenerateRequest(_message.Message):
    __slots__ = ("seed", "nodes", "gateways", "side_m", "radios", "channels", "combining", "interference")
    SEED_FIELD_NUMBER: _ClassVar[int]
    NODES_FIELD_NUMBER: _ClassVar[int]
    GATEWAYS_FIELD_NUMBER: _ClassVar[int]
    SIDE_M_FIELD_NUMBER: _ClassVar[int]
    RADIOS_FIELD_NUMBER: _ClassVar[int]
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    COMBINING_FIELD_NUMBER: _ClassVar[int]
    INTERFERENCE_FIELD_NUMBER: _ClassVar[int]
    seed: int
    nodes: int
    gateways: int
    side_m: int
    radios: int
    channels: int
    combining: bool
    interference: _topology_pb2.Interference
    def __init__(self, seed: _Optional[int] = ..., nodes: _Optional[int] = ..., gateways: _Optional[int] = ..., side_m: _Optional[int] = ..., radios: _Optional[int] = ..., channels: _Optional[int] = ..., combining: bool = ..., interference: _Optional[_Union[_topology_pb2.Interference, _Mapping]] = ...) -> None: ...

class GenerateResponse(_message.Message):
    __slots__ = ("chunk",)
    CHUNK_FIELD_NUMBER: _ClassVar[int]
    chunk: bytes
    def __init__(self, chunk: _Optional[bytes] = ...) -> None: ...
