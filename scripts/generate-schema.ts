import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { experimentJsonSchema } from "../src/experiment/json-schema.ts";
import { RESOURCES } from "../src/main/base/locations.ts";

writeFileSync(
  join(RESOURCES, "experiment.schema.json"),
  `${JSON.stringify(experimentJsonSchema(), undefined, 2)}\n`,
);
