// The door of the command line and the page. A command sends what was typed, and the daemon reads, runs and renders it.

import { isAbsolute, relative, resolve } from "node:path";
import { z } from "zod";
import { InputReader, lazyReader } from "../operations/input.ts";
import { execute, isRepeatable, type View } from "../operations/operation.ts";
import { PAGE_OPERATIONS } from "../operations/page.ts";
import { BrainError } from "../platform/errors.ts";
import { isWithin, toPosix } from "../platform/project-paths.ts";
import type { CommandDescription, CommandReply, CommandRequest } from "../protocol/catalogue.ts";
import { readJson } from "./body.ts";
import { type ApiContext, type RequestContext, withProject } from "./context.ts";
import { ALL_OPERATIONS } from "./endpoints.ts";
import { callerOf, withoutEmpty } from "./http.ts";

const requestSchema = z.object({
  input: z.record(z.string(), z.unknown()),
  terminal: z.object({ cwd: z.string(), colour: z.boolean() }).nullable(),
}) satisfies z.ZodType<CommandRequest>;

export function describeCommands(): CommandDescription[] {
  return ALL_OPERATIONS.flatMap((operation) => {
    const { name, summary, command } = operation;
    if (!command) return [];
    return {
      name,
      summary,
      ...command,
      parameters: new InputReader(operation).parameters,
      repeatable: isRepeatable(operation),
    };
  });
}

export function commandHandler(context: ApiContext): (c: RequestContext) => Promise<Response> {
  const commands = new Map(
    [...ALL_OPERATIONS.filter(({ command }) => command), ...PAGE_OPERATIONS].map((each) => [
      each.name,
      { ...each, reader: lazyReader(each) },
    ]),
  );
  return async (c) => {
    const operation = commands.get(c.req.param("name") ?? "");
    const request = requestSchema.safeParse(await readJson(c)).data;
    if (!operation || !request) {
      throw new BrainError("not_found", "This server is of another version of Brain. Stop it, and try again.");
    }
    const { effect = "reads", command, render } = operation;
    // As in a query string, an empty filter is none. An empty value that is written may mean something.
    const input = operation.reader().read(effect === "reads" ? withoutEmpty(request.input) : request.input);
    const answer = await withProject(c, context, async (project): Promise<CommandReply> => {
      const view = request.terminal && viewFrom(request.terminal, project.paths.root);
      const reply = await execute(
        operation,
        input,
        callerOf(c, context, { project, automatic: !command?.manual, view }),
      );
      const outcome = operation.fails?.(reply, input) ? { failed: true } : {};
      if (!view || !render) return { reply, ...outcome };
      return { ...outcome, text: render(reply, { ...input, ...view }), remarks: operation.warnings?.(reply) ?? [] };
    }).catch(throwWithHint);
    return c.json(answer);
  };
}

/** Paths are shown from the user's folder, as they are typed. A server named by its URL may have any project. */
function viewFrom({ cwd, colour }: { cwd: string; colour: boolean }, root: string | null): View {
  if (!root || !isWithin(root, toPosix(cwd))) return { cwd, colour };
  return { cwd, colour, showPath: (path) => (isAbsolute(path) ? path : toPosix(relative(cwd, resolve(root, path)))) };
}

function throwWithHint(error: unknown): never {
  const hint = error instanceof BrainError && error.options.commandHint;
  throw hint ? error.withMessage(`${error.message}${error.message.includes("\n") ? "\n" : " "}${hint}`) : error;
}
