import { writeFileSync } from "node:fs";
import { TOOL_REFERENCE_PATH, toolReference } from "./tool-reference.ts";

writeFileSync(TOOL_REFERENCE_PATH, toolReference());
