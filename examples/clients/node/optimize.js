// npm install, then: node optimize.js PLAN OUTPUT HOST:PORT
// Sends a planner file, follows the stream and saves the result, with only the .proto files.

import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const [plan, output, address] = process.argv.slice(2);
const definition = protoLoader.loadSync("crewflow_api/v1/scheduler.proto", {
  includeDirs: [fileURLToPath(new URL("../../../proto", import.meta.url))],
  enums: String,
  longs: Number,
  defaults: true,
});
const { SchedulerService } = grpc.loadPackageDefinition(definition).crewflow_api.v1;
const client = new SchedulerService(address, grpc.credentials.createInsecure(), {
  "grpc.max_receive_message_length": -1,
});
const metadata = new grpc.Metadata();
if (process.env.CREWFLOW_TOKEN) {
  metadata.set("authorization", `Bearer ${process.env.CREWFLOW_TOKEN}`);
}

try {
  const request = { plan: { file: { content: readFileSync(plan) } } };
  for await (const { progress, result } of client.Optimize(request, metadata)) {
    if (progress) {
      console.error(progress.phase, `${Math.round(100 * progress.fractionDone)}%`, progress.bestCost ?? "");
    } else if (result) {
      writeFileSync(output, result.file.content);
      result.warnings.forEach((warning) => console.error(`warning: ${warning}`));
      console.log(result.schedule.cost.total.toFixed(2));
    }
  }
} catch (error) {
  console.error(error.details ?? error.message);
  process.exitCode = error.code === grpc.status.INVALID_ARGUMENT ? 2 : 1;
} finally {
  client.close();
}
