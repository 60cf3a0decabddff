// Writes the files that are derived from the operations. With --check, it fails if one is out of date instead.

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describeOperations } from "../server/api/catalogue.ts";
import { packageRoot } from "../server/platform/installation.ts";
import { commandsPage, routesPage, toolsPage } from "./reference.ts";
import { replySchemas } from "./reply-schemas.ts";

const catalogue = describeOperations();
const replies = replySchemas();
const linesOf = (schemas: object): string =>
  Object.entries(schemas)
    .map(([name, schema]) => `    ${JSON.stringify(name)}: ${JSON.stringify(schema)}`)
    .join(",\n");

const files = {
  // One line for each schema, so that a diff shows which have changed.
  "server/api/replies.json": `{\n  "routes": {\n${linesOf(replies.routes)}\n  },\n  "types": {\n${linesOf(replies.types)}\n  }\n}\n`,
  "docs/reference/commands.md": commandsPage(catalogue),
  "docs/reference/routes.md": routesPage(replies),
  "docs/reference/tools.md": toolsPage(catalogue),
};

for (const [name, text] of Object.entries(files)) {
  const path = join(packageRoot(), name);
  if (existsSync(path) && readFileSync(path, "utf8") === text) continue;
  if (process.argv.includes("--check")) {
    console.error(`${name} is out of date. Run \`npm run generate\`.`);
    process.exitCode = 1;
  } else {
    writeFileSync(path, text);
  }
}
