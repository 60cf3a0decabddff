import type { ToolDefinition } from "../../mcp/tool.ts";
import { BrainError } from "../../platform/errors.ts";
import type { Project } from "../../projects/project.ts";
import { clip } from "../../render/budget.ts";
import type { ApiContext } from "../context.ts";

const MAX_ERROR_LENGTH = 1000;

export interface Caller {
  project: Project;
  context: ApiContext;
  hasToken: boolean;
}

export interface Handler {
  name: string;
  /** Resolves with text, or with the value that the tool's `output` describes. */
  run(args: unknown, caller: Caller): Promise<string | object>;
}

export function handle<Input>(
  { name, input }: ToolDefinition<Input>,
  answer: (input: Input, caller: Caller) => Promise<string | object>,
): Handler {
  async function run(args: unknown, caller: Caller): Promise<string | object> {
    const parsed = input.safeParse(args);
    if (parsed.success) return answer(parsed.data, caller);
    const faults = parsed.error.issues.map(({ path, message }) => `${path.join(".") || "arguments"}: ${message}`);
    throw new BrainError("invalid", clip(`Invalid params for ${name}. ${faults.join("; ")}`, MAX_ERROR_LENGTH));
  }
  return { name, run };
}
