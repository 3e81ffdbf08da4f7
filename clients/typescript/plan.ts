// Plans a three-node chain, then shows how a bad request is refused.

import { create } from "@bufbuild/protobuf";
import { Code, ConnectError, createClient } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";

import { BadRequestSchema } from "./gen/bad_request_pb.js";
import { Objective } from "./gen/meshplan/v1/options_pb.js";
import { type Scenario, ScenarioSchema } from "./gen/meshplan/v1/scenario_pb.js";
import { PlannerService } from "./gen/meshplan/v1/service_pb.js";

const planner = createClient(PlannerService, createGrpcTransport({ baseUrl: `http://${process.argv[2] ?? "localhost:50051"}` }));

function chain(source: string): Scenario {
  const radios = [{ channels: ["1"] }];
  return create(ScenarioSchema, {
    topology: {
      channels: [{ id: "1" }],
      nodes: [{ id: "roof", radios, gateway: {} }, { id: "barn", radios }, { id: "shed", radios }],
      links: [
        { source: "shed", target: "barn", capacityMbps: 12 },
        { source: "barn", target: "roof", capacityMbps: 12 },
      ],
      interference: { model: { case: "hopCount", value: { hops: 1 } } },
    },
    demands: [{ source, rateMbps: 24 }],
  });
}

async function solve(scenario: Scenario): Promise<void> {
  for await (const { event } of planner.solve({ scenario, options: { objective: Objective.FAIRNESS } }, { timeoutMs: 90_000 })) {
    switch (event.case) {
      case "sweepIteration":
        console.log(`C=${event.value.c}: LP ${event.value.lpValue?.toFixed(3)}`);
        break;
      case "improvement":
        console.log(`best ${event.value.bestValue.toFixed(3)}, bound ${event.value.upperBound?.toFixed(3)}`);
        break;
      case "plan":
        console.log(`plan: fairness ${event.value.fairness.toFixed(3)}`);
    }
  }
}

await solve(chain("shed"));
try {
  await solve(chain("nowhere"));
} catch (error) {
  if (!(error instanceof ConnectError) || error.code !== Code.InvalidArgument) throw error;
  for (const violation of error.findDetails(BadRequestSchema).flatMap((detail) => detail.fieldViolations)) {
    console.log(`refused: ${violation.field}: ${violation.description}`);
  }
}
