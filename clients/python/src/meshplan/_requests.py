"""From keyword arguments to the requests of the calls that plan."""

import re
import uuid
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from google.protobuf.descriptor import EnumDescriptor
from google.protobuf.message import Message

from ._options import Failing, Offering, Planning, Solving, State, Task, Upgrading, refuse_unknown
from .v1.certificate_pb2 import Refutation
from .v1.jobs_pb2 import JobRequest, ListJobsRequest, SubmitJobRequest
from .v1.offers_pb2 import Offers
from .v1.options_pb2 import SolveOptions
from .v1.plan_pb2 import Plan
from .v1.scenario_pb2 import Scenario
from .v1.service_pb2 import ChooseUpgradesRequest, RankOutagesRequest, SolveRequest, ValidateRequest, VerifyRequest

M = TypeVar("M", bound=Message)
Options = Mapping[str, Any]

# The fields that are not named like their flags.
PLANNING_FIELDS = {
    "slots": "period_slots",
    "time_limit": "time_limit_s",
    "no_combining": "disable_combining",
    "skip_unreachable": "skip_unreachable_demands",
}
OFFER_FIELDS = {
    "gateway_mbps": "gateway_capacity_mbps",
    "backhaul_mbps": "backhaul_capacity_mbps",
    "cable_mbps": "cable_capacity_mbps",
}
JOB_KINDS = {"solve": "solve", "upgrade": "choose-upgrades", "outages": "rank-outages"}


def build(kind: type[M], options: Options, keywords: Iterable[str], renamed: Mapping[str, str] | None = None) -> M:
    """A message with those of `keywords` that `options` give. None counts as not given."""
    values = {}
    for keyword in keywords:
        value = options.get(keyword)
        if value is None:
            continue
        name = (renamed or {}).get(keyword, keyword)
        enum = kind.DESCRIPTOR.fields_by_name[name].enum_type
        values[name] = _enum_number(keyword, value, enum) if enum is not None and isinstance(value, str) else value
    return kind(**values)


def _enum_number(keyword: str, word: str, enum: EnumDescriptor | Any) -> int:
    """The command line's `wifi-2.4` is the protocol's PRESET_WIFI_2_4."""
    prefix = enum.values[0].name.removesuffix("UNSPECIFIED")
    numbers = {value.name.removeprefix(prefix).lower(): int(value.number) for value in enum.values[1:]}
    number = numbers.get(re.sub(r"[-.]", "_", word))
    if number is None:
        raise ValueError(f"{keyword} cannot be {word!r}; it is one of {', '.join(numbers).replace('_', '-')}")
    return number


def _solve_options(options: Options) -> SolveOptions:
    return build(SolveOptions, options, Planning.__annotations__, PLANNING_FIELDS)


def offers_of(options: Options) -> Offers:
    candidates = options.get("candidates")
    offers = Offers()
    offers.CopyFrom(candidates if isinstance(candidates, Offers) else Offers(candidates=candidates))
    offers.MergeFrom(build(Offers, options, Offering.__annotations__.keys() - {"candidates"}, OFFER_FIELDS))
    return offers


def validate(scenario: Scenario, options: Options) -> ValidateRequest:
    refuse_unknown(options, Planning)
    return ValidateRequest(scenario=scenario, options=_solve_options(options))


def verify(scenario: Scenario, plan: Plan | Refutation) -> VerifyRequest:
    if isinstance(plan, Refutation):
        return VerifyRequest(scenario=scenario, refutation=plan)
    return VerifyRequest(scenario=scenario, plan=plan)


def solve(scenario: Scenario, options: Options, stream_plans: bool = False) -> SolveRequest:
    refuse_unknown(options, Solving)
    request = build(SolveRequest, options, ["warm_start", "installed", "max_changes"])
    request.MergeFrom(SolveRequest(scenario=scenario, options=_solve_options(options)))
    request.options.stream_plans = stream_plans
    return request


def upgrade(scenario: Scenario, options: Options) -> ChooseUpgradesRequest:
    refuse_unknown(options, Upgrading)
    return ChooseUpgradesRequest(
        scenario=scenario, options=_solve_options(options), offers=offers_of(options), budget=options.get("budget")
    )


def outages(scenario: Scenario, options: Options) -> RankOutagesRequest:
    refuse_unknown(options, Failing)
    request = build(RankOutagesRequest, options, ["plan", "links", "remedies"], {"links": "include_links"})
    request.MergeFrom(RankOutagesRequest(scenario=scenario, options=_solve_options(options), offers=offers_of(options)))
    return request


def submission(
    scenario: Scenario, task: Task, label: str, request_id: str | None, options: Options
) -> SubmitJobRequest:
    _check_task(task)
    if task == "solve":
        request = JobRequest(solve=solve(scenario, options))
    elif task == "upgrade":
        request = JobRequest(choose_upgrades=upgrade(scenario, options))
    else:
        request = JobRequest(rank_outages=outages(scenario, options))
    # With an id, it is safe to try again when an answer was lost.
    return SubmitJobRequest(request=request, label=label, request_id=request_id or str(uuid.uuid4()))


def listing(state: State | None, task: Task | None, label: str) -> ListJobsRequest:
    if task is not None:
        _check_task(task)
    filters = {"state": state, "kind": task and JOB_KINDS[task], "label": label, "page_size": 1000}
    return build(ListJobsRequest, filters, filters)


def _check_task(task: str) -> None:
    if task not in JOB_KINDS:
        raise ValueError(f"task cannot be {task!r}; it is one of {', '.join(JOB_KINDS)}")
