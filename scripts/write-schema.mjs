// Rewrites data/problem.schema.json from the schema that the reader uses. Build first.
import { z } from "zod";
import { problemSchema } from "../dist/io/json/schema.js";
import { writeFile } from "../dist/io/write-file.js";

writeFile("data/problem.schema.json", `${JSON.stringify(z.toJSONSchema(problemSchema), null, 2)}\n`);
