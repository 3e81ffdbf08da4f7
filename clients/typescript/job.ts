// Submits a job and prints its id, or collects the job with an id. Arguments: ADDRESS [ID]

import { randomUUID } from "node:crypto";

import { create } from "@bufbuild/protobuf";
import { createClient } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";

import { JobService, JobState } from "./gen/meshplan/v1/jobs_pb.js";
import { ScenarioSchema } from "./gen/meshplan/v1/scenario_pb.js";

const [address, id] = process.argv.slice(2);
const jobs = createClient(JobService, createGrpcTransport({ baseUrl: `http://${address}` }));

async function submit(): Promise<void> {
  const radios = [{ channels: ["1"] }];
  const scenario = create(ScenarioSchema, {
    topology: {
      channels: [{ id: "1" }],
      nodes: [{ id: "roof", radios, gateway: {} }, { id: "barn", radios }],
      links: [{ source: "barn", target: "roof", capacityMbps: 12 }],
      interference: { model: { case: "hopCount", value: { hops: 1 } } },
    },
    demands: [{ source: "barn", rateMbps: 24 }],
  });
  // If the answer is lost, a request with the same id can be sent again.
  const { job } = await jobs.submitJob({ request: { call: { case: "solve", value: { scenario } } }, requestId: randomUUID() });
  console.log(job?.id);
}

async function collect(): Promise<void> {
  for await (const { update } of jobs.watchJob({ id })) {
    if (update.case !== "job" || !update.value.done) continue;
    const { state, error, result } = update.value;
    if (state !== JobState.SUCCEEDED || result?.answer.case !== "plan") throw new Error(error?.message ?? JobState[state]);
    console.log(`plan: fairness ${result.answer.value.fairness.toFixed(3)}`);
  }
}

await (id === undefined ? submit() : collect());
