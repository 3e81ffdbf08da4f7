from meshplan.v1 import options_pb2 as _options_pb2
from meshplan.v1 import topology_pb2 as _topology_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Claim(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    CLAIM_UNSPECIFIED: _ClassVar[Claim]
    CLAIM_FAIRNESS: _ClassVar[Claim]
    CLAIM_THROUGHPUT: _ClassVar[Claim]
    CLAIM_PROPORTIONAL_MEAN: _ClassVar[Claim]
    CLAIM_TRADED_THROUGHPUT: _ClassVar[Claim]
    CLAIM_HOPPING_FAIRNESS: _ClassVar[Claim]
    CLAIM_HOPPING_THROUGHPUT: _ClassVar[Claim]
    CLAIM_LEVEL: _ClassVar[Claim]
CLAIM_UNSPECIFIED: Claim
CLAIM_FAIRNESS: Claim
CLAIM_THROUGHPUT: Claim
CLAIM_PROPORTIONAL_MEAN: Claim
CLAIM_TRADED_THROUGHPUT: Claim
CLAIM_HOPPING_FAIRNESS: Claim
CLAIM_HOPPING_THROUGHPUT: Claim
CLAIM_LEVEL: Claim

class Certificate(_message.Message):
    __slots__ = ("islands",)
    ISLANDS_FIELD_NUMBER: _ClassVar[int]
    islands: _containers.RepeatedCompositeFieldContainer[IslandCertificate]
    def __init__(self, islands: _Optional[_Iterable[_Union[IslandCertificate, _Mapping]]] = ...) -> None: ...

class IslandCertificate(_message.Message):
    __slots__ = ("nodes", "links", "proofs")
    NODES_FIELD_NUMBER: _ClassVar[int]
    LINKS_FIELD_NUMBER: _ClassVar[int]
    PROOFS_FIELD_NUMBER: _ClassVar[int]
    nodes: _containers.RepeatedScalarFieldContainer[str]
    links: _containers.RepeatedCompositeFieldContainer[_topology_pb2.LinkEnds]
    proofs: _containers.RepeatedCompositeFieldContainer[Proof]
    def __init__(self, nodes: _Optional[_Iterable[str]] = ..., links: _Optional[_Iterable[_Union[_topology_pb2.LinkEnds, _Mapping]]] = ..., proofs: _Optional[_Iterable[_Union[Proof, _Mapping]]] = ...) -> None: ...

class Proof(_message.Message):
    __slots__ = ("claim", "level", "price_lists", "branches")
    CLAIM_FIELD_NUMBER: _ClassVar[int]
    LEVEL_FIELD_NUMBER: _ClassVar[int]
    PRICE_LISTS_FIELD_NUMBER: _ClassVar[int]
    BRANCHES_FIELD_NUMBER: _ClassVar[int]
    claim: Claim
    level: int
    price_lists: _containers.RepeatedCompositeFieldContainer[PriceList]
    branches: _containers.RepeatedCompositeFieldContainer[Branch]
    def __init__(self, claim: _Optional[_Union[Claim, str]] = ..., level: _Optional[int] = ..., price_lists: _Optional[_Iterable[_Union[PriceList, _Mapping]]] = ..., branches: _Optional[_Iterable[_Union[Branch, _Mapping]]] = ...) -> None: ...

class PriceList(_message.Message):
    __slots__ = ("limits",)
    LIMITS_FIELD_NUMBER: _ClassVar[int]
    limits: _containers.RepeatedCompositeFieldContainer[PricedLimit]
    def __init__(self, limits: _Optional[_Iterable[_Union[PricedLimit, _Mapping]]] = ...) -> None: ...

class PricedLimit(_message.Message):
    __slots__ = ("price", "radios", "senders", "clique", "stable_sets", "options", "cable", "backhaul", "budget", "supply", "sinr", "mast")
    PRICE_FIELD_NUMBER: _ClassVar[int]
    RADIOS_FIELD_NUMBER: _ClassVar[int]
    SENDERS_FIELD_NUMBER: _ClassVar[int]
    CLIQUE_FIELD_NUMBER: _ClassVar[int]
    STABLE_SETS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    CABLE_FIELD_NUMBER: _ClassVar[int]
    BACKHAUL_FIELD_NUMBER: _ClassVar[int]
    BUDGET_FIELD_NUMBER: _ClassVar[int]
    SUPPLY_FIELD_NUMBER: _ClassVar[int]
    SINR_FIELD_NUMBER: _ClassVar[int]
    MAST_FIELD_NUMBER: _ClassVar[int]
    price: float
    radios: RadioLimit
    senders: SenderLimit
    clique: CliqueLimit
    stable_sets: StableSetLimit
    options: OptionLimit
    cable: int
    backhaul: str
    budget: BudgetLimit
    supply: SupplyLimit
    sinr: SinrLimit
    mast: MastLimit
    def __init__(self, price: _Optional[float] = ..., radios: _Optional[_Union[RadioLimit, _Mapping]] = ..., senders: _Optional[_Union[SenderLimit, _Mapping]] = ..., clique: _Optional[_Union[CliqueLimit, _Mapping]] = ..., stable_sets: _Optional[_Union[StableSetLimit, _Mapping]] = ..., options: _Optional[_Union[OptionLimit, _Mapping]] = ..., cable: _Optional[int] = ..., backhaul: _Optional[str] = ..., budget: _Optional[_Union[BudgetLimit, _Mapping]] = ..., supply: _Optional[_Union[SupplyLimit, _Mapping]] = ..., sinr: _Optional[_Union[SinrLimit, _Mapping]] = ..., mast: _Optional[_Union[MastLimit, _Mapping]] = ...) -> None: ...

class RadioLimit(_message.Message):
    __slots__ = ("node", "radios")
    NODE_FIELD_NUMBER: _ClassVar[int]
    RADIOS_FIELD_NUMBER: _ClassVar[int]
    node: str
    radios: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, node: _Optional[str] = ..., radios: _Optional[_Iterable[int]] = ...) -> None: ...

class MastLimit(_message.Message):
    __slots__ = ("node", "channels", "radio", "radio_channels")
    NODE_FIELD_NUMBER: _ClassVar[int]
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    RADIO_FIELD_NUMBER: _ClassVar[int]
    RADIO_CHANNELS_FIELD_NUMBER: _ClassVar[int]
    node: str
    channels: _containers.RepeatedScalarFieldContainer[str]
    radio: int
    radio_channels: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, node: _Optional[str] = ..., channels: _Optional[_Iterable[str]] = ..., radio: _Optional[int] = ..., radio_channels: _Optional[_Iterable[str]] = ...) -> None: ...

class SenderLimit(_message.Message):
    __slots__ = ("nodes",)
    NODES_FIELD_NUMBER: _ClassVar[int]
    nodes: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, nodes: _Optional[_Iterable[str]] = ...) -> None: ...

class CliqueLimit(_message.Message):
    __slots__ = ("links", "channels")
    LINKS_FIELD_NUMBER: _ClassVar[int]
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    links: _containers.RepeatedScalarFieldContainer[int]
    channels: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, links: _Optional[_Iterable[int]] = ..., channels: _Optional[_Iterable[str]] = ...) -> None: ...

class StableSetLimit(_message.Message):
    __slots__ = ("links", "weights", "channels", "most")
    LINKS_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    MOST_FIELD_NUMBER: _ClassVar[int]
    links: _containers.RepeatedScalarFieldContainer[int]
    weights: _containers.RepeatedScalarFieldContainer[float]
    channels: _containers.RepeatedScalarFieldContainer[str]
    most: float
    def __init__(self, links: _Optional[_Iterable[int]] = ..., weights: _Optional[_Iterable[float]] = ..., channels: _Optional[_Iterable[str]] = ..., most: _Optional[float] = ...) -> None: ...

class OptionLimit(_message.Message):
    __slots__ = ("options", "most")
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    MOST_FIELD_NUMBER: _ClassVar[int]
    options: _containers.RepeatedCompositeFieldContainer[WeightedOption]
    most: float
    def __init__(self, options: _Optional[_Iterable[_Union[WeightedOption, _Mapping]]] = ..., most: _Optional[float] = ...) -> None: ...

class WeightedOption(_message.Message):
    __slots__ = ("link", "source_radio", "target_radio", "channel", "weight")
    LINK_FIELD_NUMBER: _ClassVar[int]
    SOURCE_RADIO_FIELD_NUMBER: _ClassVar[int]
    TARGET_RADIO_FIELD_NUMBER: _ClassVar[int]
    CHANNEL_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    link: int
    source_radio: int
    target_radio: int
    channel: str
    weight: float
    def __init__(self, link: _Optional[int] = ..., source_radio: _Optional[int] = ..., target_radio: _Optional[int] = ..., channel: _Optional[str] = ..., weight: _Optional[float] = ...) -> None: ...

class SinrLimit(_message.Message):
    __slots__ = ("transmissions", "base_channel", "most")
    TRANSMISSIONS_FIELD_NUMBER: _ClassVar[int]
    BASE_CHANNEL_FIELD_NUMBER: _ClassVar[int]
    MOST_FIELD_NUMBER: _ClassVar[int]
    transmissions: _containers.RepeatedCompositeFieldContainer[WeightedRates]
    base_channel: str
    most: float
    def __init__(self, transmissions: _Optional[_Iterable[_Union[WeightedRates, _Mapping]]] = ..., base_channel: _Optional[str] = ..., most: _Optional[float] = ...) -> None: ...

class WeightedRates(_message.Message):
    __slots__ = ("link", "channel", "radios", "weights")
    LINK_FIELD_NUMBER: _ClassVar[int]
    CHANNEL_FIELD_NUMBER: _ClassVar[int]
    RADIOS_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    link: int
    channel: str
    radios: _containers.RepeatedScalarFieldContainer[int]
    weights: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, link: _Optional[int] = ..., channel: _Optional[str] = ..., radios: _Optional[_Iterable[int]] = ..., weights: _Optional[_Iterable[float]] = ...) -> None: ...

class BudgetLimit(_message.Message):
    __slots__ = ("demand",)
    DEMAND_FIELD_NUMBER: _ClassVar[int]
    demand: int
    def __init__(self, demand: _Optional[int] = ...) -> None: ...

class SupplyLimit(_message.Message):
    __slots__ = ("resource", "node")
    RESOURCE_FIELD_NUMBER: _ClassVar[int]
    NODE_FIELD_NUMBER: _ClassVar[int]
    resource: str
    node: str
    def __init__(self, resource: _Optional[str] = ..., node: _Optional[str] = ...) -> None: ...

class Branch(_message.Message):
    __slots__ = ("price_list", "channel", "next_hop")
    PRICE_LIST_FIELD_NUMBER: _ClassVar[int]
    CHANNEL_FIELD_NUMBER: _ClassVar[int]
    NEXT_HOP_FIELD_NUMBER: _ClassVar[int]
    price_list: int
    channel: ChannelCases
    next_hop: NextHopCases
    def __init__(self, price_list: _Optional[int] = ..., channel: _Optional[_Union[ChannelCases, _Mapping]] = ..., next_hop: _Optional[_Union[NextHopCases, _Mapping]] = ...) -> None: ...

class ChannelCases(_message.Message):
    __slots__ = ("node", "radio", "cases")
    NODE_FIELD_NUMBER: _ClassVar[int]
    RADIO_FIELD_NUMBER: _ClassVar[int]
    CASES_FIELD_NUMBER: _ClassVar[int]
    node: str
    radio: int
    cases: _containers.RepeatedCompositeFieldContainer[Case]
    def __init__(self, node: _Optional[str] = ..., radio: _Optional[int] = ..., cases: _Optional[_Iterable[_Union[Case, _Mapping]]] = ...) -> None: ...

class NextHopCases(_message.Message):
    __slots__ = ("node", "target", "from_internet", "cases")
    NODE_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    FROM_INTERNET_FIELD_NUMBER: _ClassVar[int]
    CASES_FIELD_NUMBER: _ClassVar[int]
    node: str
    target: str
    from_internet: bool
    cases: _containers.RepeatedCompositeFieldContainer[Case]
    def __init__(self, node: _Optional[str] = ..., target: _Optional[str] = ..., from_internet: bool = ..., cases: _Optional[_Iterable[_Union[Case, _Mapping]]] = ...) -> None: ...

class Case(_message.Message):
    __slots__ = ("choice", "branch")
    CHOICE_FIELD_NUMBER: _ClassVar[int]
    BRANCH_FIELD_NUMBER: _ClassVar[int]
    choice: str
    branch: int
    def __init__(self, choice: _Optional[str] = ..., branch: _Optional[int] = ...) -> None: ...

class Refutation(_message.Message):
    __slots__ = ("options", "fairness_upper_bound", "min_rates_upper_bound", "slots_needed", "demand_with_too_many_hops", "island", "cuts")
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    FAIRNESS_UPPER_BOUND_FIELD_NUMBER: _ClassVar[int]
    MIN_RATES_UPPER_BOUND_FIELD_NUMBER: _ClassVar[int]
    SLOTS_NEEDED_FIELD_NUMBER: _ClassVar[int]
    DEMAND_WITH_TOO_MANY_HOPS_FIELD_NUMBER: _ClassVar[int]
    ISLAND_FIELD_NUMBER: _ClassVar[int]
    CUTS_FIELD_NUMBER: _ClassVar[int]
    options: _options_pb2.SolveOptions
    fairness_upper_bound: float
    min_rates_upper_bound: float
    slots_needed: int
    demand_with_too_many_hops: int
    island: IslandCertificate
    cuts: _containers.RepeatedCompositeFieldContainer[Cut]
    def __init__(self, options: _Optional[_Union[_options_pb2.SolveOptions, _Mapping]] = ..., fairness_upper_bound: _Optional[float] = ..., min_rates_upper_bound: _Optional[float] = ..., slots_needed: _Optional[int] = ..., demand_with_too_many_hops: _Optional[int] = ..., island: _Optional[_Union[IslandCertificate, _Mapping]] = ..., cuts: _Optional[_Iterable[_Union[Cut, _Mapping]]] = ...) -> None: ...

class Cut(_message.Message):
    __slots__ = ("demand", "links")
    DEMAND_FIELD_NUMBER: _ClassVar[int]
    LINKS_FIELD_NUMBER: _ClassVar[int]
    demand: int
    links: _containers.RepeatedCompositeFieldContainer[_topology_pb2.LinkEnds]
    def __init__(self, demand: _Optional[int] = ..., links: _Optional[_Iterable[_Union[_topology_pb2.LinkEnds, _Mapping]]] = ...) -> None: ...
