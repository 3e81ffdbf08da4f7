// Imports a map, plans it and writes the report. Arguments: ADDRESS MAP REPORT.html

import { readFile, writeFile } from "node:fs/promises";

import { fromBinary } from "@bufbuild/protobuf";
import { createClient } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";

import { ImportResultSchema, Preset } from "./gen/meshplan/v1/importing_pb.js";
import { PlannerService } from "./gen/meshplan/v1/service_pb.js";

/** Puts the chunks of a call's responses together. */
async function joined(responses: AsyncIterable<{ chunk: Uint8Array }>): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for await (const { chunk } of responses) chunks.push(chunk);
  return Buffer.concat(chunks);
}

const [address, mapPath, reportPath] = process.argv.slice(2);
const planner = createClient(PlannerService, createGrpcTransport({ baseUrl: `http://${address}` }));

const importing = planner.import({
  map: { name: mapPath, content: await readFile(mapPath) },
  options: { preset: Preset.OPENWRT, country: "DE" },
});
const { scenario, summary } = fromBinary(ImportResultSchema, await joined(importing));
console.log(summary);

for await (const { event } of planner.solve({ scenario })) {
  if (event.case === "plan") await writeFile(reportPath, await joined(planner.report({ scenario, plan: event.value })));
}
