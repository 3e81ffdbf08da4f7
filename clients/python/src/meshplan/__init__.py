"""The client for meshplan, which plans routes, channels and schedules for wireless mesh networks.

Start with `Planner`, or `AsyncPlanner` under asyncio. Scenarios, plans and all other results are protobuf messages;
the most used are here, and all are in `meshplan.v1`.
"""

from ._async_planner import AsyncPlanner
from ._errors import InvalidRequestError, MeshplanError, NoPlanError, UnavailableError
from ._files import Report
from ._planner import Planner
from .v1.certificate_pb2 import Refutation
from .v1.files_pb2 import File
from .v1.jobs_pb2 import Job
from .v1.offers_pb2 import Offers
from .v1.outages_pb2 import OutageRanking
from .v1.plan_pb2 import Plan
from .v1.scenario_pb2 import Scenario
from .v1.upgrades_pb2 import UpgradeAdvice

__all__ = [
    "AsyncPlanner",
    "File",
    "InvalidRequestError",
    "Job",
    "MeshplanError",
    "NoPlanError",
    "Offers",
    "OutageRanking",
    "Plan",
    "Planner",
    "Refutation",
    "Report",
    "Scenario",
    "UnavailableError",
    "UpgradeAdvice",
]
