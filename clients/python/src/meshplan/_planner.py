"""The planner, blocking."""

from collections.abc import Iterator
from typing import Self, Unpack

from google.protobuf.message import Message

from . import _content, _requests
from ._connection import Connection
from ._errors import keeping_refutation
from ._files import Report
from ._jobs import Jobs
from ._options import (
    AnyPath,
    Connecting,
    Exporting,
    Failing,
    Generating,
    Importing,
    Input,
    Looking,
    Names,
    Planning,
    Solving,
    Surveying,
    Upgrading,
)
from ._progress import Progress, listener
from ._requests import M
from ._transport import Transport
from .v1.certificate_pb2 import Refutation
from .v1.exporting_pb2 import ExportResult
from .v1.importing_pb2 import ImportResult
from .v1.offers_pb2 import Offers
from .v1.outages_pb2 import OutageRanking
from .v1.plan_pb2 import LIMIT_CANCELLED, TERMINATION_REASON_FEASIBLE, Plan, Termination
from .v1.scenario_pb2 import Scenario
from .v1.service_pb2 import (
    ChooseUpgradesResponse,
    RankOutagesResponse,
    SolveResponse,
    ValidateResponse,
    VerifyResponse,
)
from .v1.sight_pb2 import SightResult
from .v1.upgrades_pb2 import UpgradeAdvice

INTERRUPTED = Termination(
    reason=TERMINATION_REASON_FEASIBLE,
    limit=LIMIT_CANCELLED,
    detail="Ctrl-C cut the search short.",
    timing_dependent=True,
)


class Planner:
    """Starts a server of its own, or connects to the one at `address`, as in "host:50051" or "https://host".

    Options are the command line's flags, with underscores. All planning is done by the server.
    """

    def __init__(self, address: str | None = None, **options: Unpack[Connecting]) -> None:
        self._transport = Transport(Connection(address, options))
        self.jobs = Jobs(self._transport)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Cancels the calls that are running, and stops the planner's own server if it has one."""
        self._transport.close()

    def import_map(self, map: Input, **options: Unpack[Importing]) -> ImportResult:
        """Makes a `scenario` of a map, a routing dump or a spreadsheet. Its `summary` says what was assumed."""
        return self._transport.content(_content.import_map(map, options))

    def sight(self, sites: Input, **options: Unpack[Looking]) -> SightResult:
        """Which sites can see each other over the `terrain`."""
        return self._transport.content(_content.sight(sites, options))

    def survey_offers(self, scenario: Scenario, **options: Unpack[Surveying]) -> Offers:
        """Gives relays, sites and masts their links over the `terrain`. Pass the result on as `candidates`."""
        return self._transport.content(_content.survey_offers(scenario, options))

    def generate(self, **options: Unpack[Generating]) -> Scenario:
        """A seeded random network."""
        return self._transport.content(_content.generate(options))

    def read(self, kind: type[M], file: Input) -> M:
        """Reads a Scenario, Plan, Refutation, Offers, UpgradeAdvice or OutageRanking as the command line does."""
        return self._transport.content(_content.read(kind, file))

    def write(self, message: Message, path: AnyPath) -> None:
        """Writes one of those as JSON, or as the extension .yaml or .binpb says."""
        self._transport.content(_content.write(message, path))

    def validate(self, scenario: Scenario, **options: Unpack[Planning]) -> ValidateResponse:
        """Lists every problem and warning, without solving."""
        return self._transport.ask(_requests.validate(scenario, options), ValidateResponse)

    def verify(self, scenario: Scenario, plan: Plan | Refutation) -> VerifyResponse:
        """Checks anybody's plan, or a proof that there is none."""
        return self._transport.ask(_requests.verify(scenario, plan), VerifyResponse)

    def solve(self, scenario: Scenario, *, progress: Progress = False, **options: Unpack[Solving]) -> Plan:
        """Plans a scenario. Ctrl-C ends the search and returns the best plan so far, if there is one."""
        best = None
        try:
            with listener(progress) as show, keeping_refutation() as keep:
                for response in self.iter_solve(scenario, stream_plans=True, **options):
                    keep(response)
                    if response.improvement.HasField("plan"):
                        best = response.improvement.plan
                    show(response)
        except KeyboardInterrupt:
            if best is None:
                raise
            best.termination.CopyFrom(INTERRUPTED)
            return best
        return response.plan

    def iter_solve(
        self, scenario: Scenario, *, stream_plans: bool = False, **options: Unpack[Solving]
    ) -> Iterator[SolveResponse]:
        """The events of a solve; the last has the plan. With `stream_plans`, each improvement has its own."""
        return self._transport.stream(_requests.solve(scenario, options, stream_plans), SolveResponse)

    def upgrade(self, scenario: Scenario, *, progress: Progress = False, **options: Unpack[Upgrading]) -> UpgradeAdvice:
        """Chooses what to buy: the best for a `budget`, or the cheapest that reaches `min_fairness`."""
        with listener(progress) as show:
            for response in self.iter_upgrade(scenario, **options):
                show(response)
        return response.advice

    def iter_upgrade(self, scenario: Scenario, **options: Unpack[Upgrading]) -> Iterator[ChooseUpgradesResponse]:
        """The events of that; the last has the advice."""
        return self._transport.stream(_requests.upgrade(scenario, options), ChooseUpgradesResponse)

    def outages(self, scenario: Scenario, *, progress: Progress = False, **options: Unpack[Failing]) -> OutageRanking:
        """Fails each part of the network in turn, and ranks the failures."""
        with listener(progress) as show:
            for response in self.iter_outages(scenario, **options):
                show(response)
        return response.ranking

    def iter_outages(self, scenario: Scenario, **options: Unpack[Failing]) -> Iterator[RankOutagesResponse]:
        """The events of that; the last has the ranking."""
        return self._transport.stream(_requests.outages(scenario, options), RankOutagesResponse)

    def report(
        self,
        scenario: Scenario,
        plan: Plan,
        *,
        advice: UpgradeAdvice | None = None,
        ranking: OutageRanking | None = None,
    ) -> Report:
        """Draws a plan as one HTML page."""
        return self._transport.content(_content.report(scenario, plan, advice, ranking))

    def export(
        self,
        scenario: Scenario,
        plan: Plan | None = None,
        *,
        ranking: OutageRanking | None = None,
        **options: Unpack[Exporting],
    ) -> ExportResult:
        """Writes a plan's `schedule`, `routes`, `link_sheet`, `geojson` or `openwrt` files, or ranked `outages`."""
        return self._transport.content(_content.export(scenario, plan, ranking, options))

    def adopt(self, scenario: Scenario, plan: Plan, *, except_nodes: Names = ()) -> Scenario:
        """The scenario once the plan's channels have been installed."""
        return self._transport.content(_content.adopt(scenario, plan, except_nodes))
