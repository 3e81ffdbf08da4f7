"""Plans a three-node chain, asks what to buy and what could fail, then shows how a bad request is refused."""

import sys

import grpc
from google.rpc.error_details_pb2 import BadRequest
from grpc_status import rpc_status

from meshplan.v1.demand_pb2 import Demand
from meshplan.v1.offers_pb2 import NewBackhaul, Offers, Upgrade
from meshplan.v1.options_pb2 import OBJECTIVE_FAIRNESS, SolveOptions
from meshplan.v1.scenario_pb2 import Scenario
from meshplan.v1.service_pb2 import ChooseUpgradesRequest, RankOutagesRequest, SolveRequest
from meshplan.v1.service_pb2_grpc import PlannerServiceStub
from meshplan.v1.topology_pb2 import Channel, Gateway, HopCount, Interference, Link, Node, Radio, Topology


def chain(source: str) -> Scenario:
    radios = [Radio(channels=["1"])]
    return Scenario(
        topology=Topology(
            channels=[Channel(id="1")],
            nodes=[
                Node(id="roof", radios=radios, gateway=Gateway()),
                Node(id="barn", radios=radios),
                Node(id="shed", radios=radios),
            ],
            links=[
                Link(source="shed", target="barn", capacity_mbps=12),
                Link(source="barn", target="roof", capacity_mbps=12),
            ],
            interference=Interference(hop_count=HopCount(hops=1)),
        ),
        demands=[Demand(source=source, rate_mbps=24)],
    )


def solve(planner: PlannerServiceStub, scenario: Scenario) -> None:
    request = SolveRequest(scenario=scenario, options=SolveOptions(objective=OBJECTIVE_FAIRNESS))
    for response in planner.Solve(request, timeout=90):
        match response.WhichOneof("event"):
            case "sweep_iteration":
                print(f"C={response.sweep_iteration.c}: LP {response.sweep_iteration.lp_value:.3f}")
            case "improvement":
                print(f"best {response.improvement.best_value:.3f}, bound {response.improvement.upper_bound:.3f}")
            case "plan":
                print(f"plan: fairness {response.plan.fairness:.3f}")


def advise(planner: PlannerServiceStub, scenario: Scenario) -> None:
    offers = Offers(gateway_cost=400, radio_cost=60)
    quoted = Offers(candidates=[Upgrade(cost=300, gateway=NewBackhaul(node="barn", capacity_mbps=50))])
    for upgrades in planner.ChooseUpgrades(
        ChooseUpgradesRequest(scenario=scenario, offers=quoted, budget=500), timeout=90
    ):
        for step in upgrades.advice.steps:
            print(f"buy: {step.description}, for {step.upgrade.cost:g}: fairness {step.fairness:.3f}")
    for outages in planner.RankOutages(RankOutagesRequest(scenario=scenario, offers=offers), timeout=90):
        for outage in outages.ranking.outages[:1]:
            remedy = "; ".join(step.description for step in outage.remedy.steps)
            print(f"worst: {outage.description} cuts off {outage.cut_off_demands}; remedy: {remedy}")


def main() -> None:
    address = sys.argv[1] if len(sys.argv) > 1 else "localhost:50051"
    # Plans of large networks pass gRPC's default of 4 MiB.
    with grpc.insecure_channel(address, options=[("grpc.max_receive_message_length", 256 << 20)]) as channel:
        planner = PlannerServiceStub(channel)
        solve(planner, chain("shed"))
        advise(planner, chain("shed"))
        try:
            solve(planner, chain("nowhere"))
        except grpc.RpcError as error:
            status = rpc_status.from_call(error)  # type: ignore[arg-type]  # an RpcError of a call is that call
            if status is None or error.code() != grpc.StatusCode.INVALID_ARGUMENT:
                raise
            for detail in status.details:
                if detail.Unpack(bad_request := BadRequest()):
                    for violation in bad_request.field_violations:
                        print(f"refused: {violation.field}: {violation.description}")


if __name__ == "__main__":
    main()
