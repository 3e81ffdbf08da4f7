from meshplan.v1 import constraints_pb2 as _constraints_pb2
from meshplan.v1 import demand_pb2 as _demand_pb2
from meshplan.v1 import terrain_pb2 as _terrain_pb2
from meshplan.v1 import topology_pb2 as _topology_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Scenario(_message.Message):
    __slots__ = ("name", "topology", "demands", "constraints", "terrain")
    NAME_FIELD_NUMBER: _ClassVar[int]
    TOPOLOGY_FIELD_NUMBER: _ClassVar[int]
    DEMANDS_FIELD_NUMBER: _ClassVar[int]
    CONSTRAINTS_FIELD_NUMBER: _ClassVar[int]
    TERRAIN_FIELD_NUMBER: _ClassVar[int]
    name: str
    topology: _topology_pb2.Topology
    demands: _containers.RepeatedCompositeFieldContainer[_demand_pb2.Demand]
    constraints: _constraints_pb2.Constraints
    terrain: _terrain_pb2.Terrain
    def __init__(self, name: _Optional[str] = ..., topology: _Optional[_Union[_topology_pb2.Topology, _Mapping]] = ..., demands: _Optional[_Iterable[_Union[_demand_pb2.Demand, _Mapping]]] = ..., constraints: _Optional[_Union[_constraints_pb2.Constraints, _Mapping]] = ..., terrain: _Optional[_Union[_terrain_pb2.Terrain, _Mapping]] = ...) -> None: ...
