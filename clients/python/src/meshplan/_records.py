"""A scenario's parts as flat dictionaries with the names of their fields, for graphs and data frames."""

from collections.abc import Iterable, Mapping
from typing import Any

from google.protobuf import json_format
from google.protobuf.message import Message

from .v1.scenario_pb2 import Scenario
from .v1.topology_pb2 import Node

Record = dict[str, Any]

POSITION = ["x_m", "y_m", "latitude_deg", "longitude_deg"]


def of(message: Message) -> Record:
    return json_format.MessageToDict(message, preserving_proto_field_name=True)


def of_node(node: Node) -> Record:
    """Its position and its gateway become plain values."""
    record = of(node)
    if "position" in record:
        has_degrees = node.position.HasField("latitude_deg")
        record |= ({} if has_degrees else {"x_m": 0.0, "y_m": 0.0}) | record.pop("position")
    record["gateway"] = node.HasField("gateway")
    if node.gateway.HasField("capacity_mbps"):
        record["gateway_mbps"] = node.gateway.capacity_mbps
    return record


def scenario(rest: Record, nodes: Iterable[Record], links: Iterable[Record], demands: Iterable[Record]) -> Scenario:
    """`rest` is a scenario's record, whose own nodes, links and demands are replaced."""
    topology = rest.get("topology", {}) | {"nodes": [*map(_nested, nodes)], "links": [*map(_with_text_ids, links)]}
    try:
        return json_format.ParseDict(
            rest | {"topology": topology, "demands": [*map(_with_text_ids, demands)]}, Scenario()
        )
    except json_format.ParseError as error:
        raise ValueError(f"{error}; for data with names of its own, pass as_file(...) to import_map") from None


def _nested(node: Record) -> Record:
    record = _with_text_ids(node)
    if position := {key: record.pop(key) for key in POSITION if key in record}:
        record["position"] = position
    is_gateway, capacity = record.pop("gateway", False), record.pop("gateway_mbps", None)
    if is_gateway not in (True, False):
        raise ValueError(f"gateway is true or false, and not {is_gateway!r}")
    if is_gateway:
        record["gateway"] = {"capacity_mbps": capacity}
    return record


def _with_text_ids(record: Mapping[str, Any]) -> Record:
    return {key: _id(value) if key in ("id", "source", "target") else value for key, value in record.items()}


def _id(value: object) -> str:
    # A column of whole numbers with a gap holds floats.
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
