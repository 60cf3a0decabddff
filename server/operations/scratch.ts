import { z } from "zod";
import { linesOf } from "../memory/scratchpad.ts";
import { fileText } from "../navigation/files/file-text.ts";
import { findFile } from "../navigation/files/find-file.ts";
import type { Navigation } from "../navigation/navigation.ts";
import { findSymbol } from "../navigation/symbols/find-symbol.ts";
import { navigate } from "../projects/navigator.ts";
import type { Project } from "../projects/project.ts";
import type { MaybePartial } from "../protocol/navigation.ts";
import type { BufferCreated } from "../protocol/scratch.ts";
import { renderBuffers, renderResults, renderVariables } from "../render/scratch.ts";
import { printable } from "../render/terminal.ts";
import { operation } from "./operation.ts";
import { lineRange, path, symbolName, symbolPlace, text, whole } from "./parameters.ts";

const PEEKED_LINES = 100;

// A name must be able to stand in a URL's path, where `.` and `..` are steps.
const newName = text
  .max(200)
  .regex(/^(?!\.\.?$)[^\p{Cc}\p{Cs}]+$/u, "Give a name other than . or .., with no control characters")
  .describe("one that is in use is overwritten");
const name = text.describe("as it was stored");

const stored = ({ buffer, size }: BufferCreated): string => printable(`Stored ${buffer} (${size} bytes)`);
const content = (reply: { content: string }): string => printable(reply.content).replace(/\n$/, "");
const deleted = (_: object, input: { name: string }): string => printable(`Deleted ${input.name}`);

const BUFFER_OPERATIONS = [
  operation({
    name: "buffers list",
    summary: "list the buffers",
    input: {},
    needsIndex: false,
    run(_, { project }) {
      const buffers = project.memory.scratchpad.buffers.all().map(({ info }) => info);
      return { buffers, count: buffers.length };
    },
    render: ({ buffers }) => renderBuffers(buffers),
    route: "GET /api/v1/buffers",
    command: { group: "scratch", isDefault: true },
  }),

  operation({
    name: "buffers set",
    summary: "store a text",
    input: {
      name: newName,
      content: z.string().meta({ description: "the text", stdin: true }),
      description: z.string().max(1000).optional().meta({ description: "what it holds", flag: "-d" }),
    },
    effect: "replaces",
    needsIndex: false,
    run: ({ name, content, description }, { project }) =>
      project.memory.scratchpad.putBuffer(name, content, description ?? null),
    render: stored,
    route: "POST /api/v1/buffers",
    command: { group: "scratch", usage: "<name> <content>" },
  }),

  operation({
    name: "buffers from-file",
    summary: "store a file, or some of its lines",
    input: { name: newName, file: path.describe("an indexed file"), ...lineRange },
    effect: "replaces",
    run: ({ name, file, start, end }, { project }) =>
      storeFromIndex(project, name, (navigation) => {
        const { path } = findFile(navigation, file, "invalid");
        const { text } = fileText(navigation, path);
        if (start === undefined && end === undefined) return { text, source: `File ${path}` };
        return { text: linesOf(text, start, end), source: `Lines ${start ?? 0}-${end ?? "end"} of ${path}` };
      }),
    render: stored,
    route: "POST /api/v1/buffers/from-file",
    command: { group: "scratch", usage: "<name> <file>" },
  }),

  operation({
    name: "buffers from-symbol",
    summary: "store a symbol's source",
    input: { name: newName, symbol: symbolName, ...symbolPlace },
    effect: "replaces",
    run: ({ name, ...wanted }, { project }) =>
      storeFromIndex(project, name, (navigation) => {
        const { path, symbol } = findSymbol(navigation, wanted, "invalid");
        const text = (navigation.code.textOf(path) ?? "").slice(symbol.start, symbol.end);
        return { text, source: `Symbol ${symbol.name} from ${path}` };
      }),
    render: stored,
    route: "POST /api/v1/buffers/from-symbol",
    command: { group: "scratch", usage: "<name> <symbol>" },
  }),

  operation({
    name: "buffers get",
    summary: "print a buffer",
    input: { name },
    needsIndex: false,
    run: ({ name }, { project }) => project.memory.scratchpad.buffer(name),
    render: content,
    route: "GET /api/v1/buffers/:name",
    command: { group: "scratch", usage: "<name>" },
  }),

  operation({
    name: "buffers peek",
    summary: `print some of a buffer's lines; by default the first ${PEEKED_LINES}`,
    input: { name, ...lineRange },
    needsIndex: false,
    run: ({ name, start = 0, end = start + PEEKED_LINES }, { project }) => ({
      buffer: name,
      content: linesOf(project.memory.scratchpad.buffer(name).content, start, end),
    }),
    render: content,
    route: "GET /api/v1/buffers/:name/peek",
    command: { group: "scratch", usage: "<name>" },
  }),

  operation({
    name: "buffers delete",
    summary: "delete a buffer",
    input: { name },
    effect: "removes",
    needsIndex: false,
    run({ name }, { project }) {
      project.memory.scratchpad.buffers.delete(name);
      return { deleted: true };
    },
    render: deleted,
    route: "DELETE /api/v1/buffers/:name",
    command: { group: "scratch", usage: "<name>" },
  }),
] as const;

const VARIABLE_OPERATIONS = [
  operation({
    name: "vars list",
    summary: "list the variables and their types",
    input: {},
    needsIndex: false,
    run(_, { project }) {
      const variables = project.memory.scratchpad.variables.all().map(({ info }) => info);
      return { variables, count: variables.length };
    },
    render: ({ variables }) => renderVariables(variables),
    route: "GET /api/v1/vars",
    command: { group: "scratch", isDefault: true },
  }),

  operation({
    name: "vars set",
    summary: "store a JSON value",
    input: {
      name: newName,
      value: z
        .unknown()
        .refine((value) => value !== undefined, "Give a JSON value")
        .meta({ description: "on the command line, text that is not JSON is a string", stdin: true }),
    },
    effect: "replaces",
    needsIndex: false,
    run({ name, value }, { project }) {
      project.memory.scratchpad.putVariable(name, value);
      return { ok: true };
    },
    render: (_, { name }) => printable(`Stored ${name}`),
    route: "POST /api/v1/vars",
    command: { group: "scratch", usage: "<name> <value>" },
  }),

  operation({
    name: "vars get",
    summary: "print a variable as JSON",
    input: { name },
    needsIndex: false,
    run: ({ name }, { project }) => ({ name, value: project.memory.scratchpad.variable(name) }),
    render: ({ value }) => printable(JSON.stringify(value)),
    route: "GET /api/v1/vars/:name",
    command: { group: "scratch", usage: "<name>" },
  }),

  operation({
    name: "vars delete",
    summary: "delete a variable",
    input: { name },
    effect: "removes",
    needsIndex: false,
    run({ name }, { project }) {
      project.memory.scratchpad.variables.delete(name);
      return { deleted: true };
    },
    render: deleted,
    route: "DELETE /api/v1/vars/:name",
    command: { group: "scratch", usage: "<name>" },
  }),
] as const;

const RESULT_OPERATIONS = [
  operation({
    name: "results list",
    summary: "list the results, the oldest first",
    input: {},
    needsIndex: false,
    run(_, { project }) {
      const results = project.memory.scratchpad.results.all();
      return { results, count: results.length };
    },
    render: ({ results }) => renderResults(results),
    route: "GET /api/v1/subcall_results",
    command: { group: "scratch", isDefault: true },
  }),

  operation({
    name: "results add",
    summary: "record what was found about one piece of the code",
    input: {
      chunk_id: z.string().describe("which piece"),
      query: z.string().describe("what was asked"),
      findings: z.array(z.string()).default([]).meta({ description: "what was found", flag: "--finding" }),
      suggested_queries: z.array(z.string()).default([]).meta({ description: "what to ask next", flag: "--suggest" }),
      answer_if_complete: z
        .string()
        .optional()
        .meta({ description: "the answer, if no further step is needed", flag: "--answer" }),
      depth: whole().default(0).describe("how deep in the recursion this was"),
    },
    effect: "adds",
    needsIndex: false,
    run({ chunk_id, query, findings, suggested_queries, answer_if_complete = null, depth }, { project }) {
      project.memory.scratchpad.addResult({ chunk_id, query, findings, suggested_queries, answer_if_complete, depth });
      return { ok: true };
    },
    render: () => "Stored the result",
    route: "POST /api/v1/subcall_results",
    command: { group: "scratch", usage: "<chunk_id> <query>" },
  }),

  operation({
    name: "results clear",
    summary: "delete every result",
    input: {},
    effect: "replaces",
    needsIndex: false,
    run(_, { project }) {
      project.memory.scratchpad.results.clear();
      return { cleared: true };
    },
    render: () => "Cleared the results",
    route: "DELETE /api/v1/subcall_results",
    command: { group: "scratch" },
  }),
] as const;

export const SCRATCH_OPERATIONS = [...BUFFER_OPERATIONS, ...VARIABLE_OPERATIONS, ...RESULT_OPERATIONS] as const;

/** A question to the index may be tried several times, so nothing is stored until it is answered. */
async function storeFromIndex(
  project: Project,
  name: string,
  read: (navigation: Navigation) => { text: string; source: string },
): Promise<BufferCreated & MaybePartial> {
  const { text, source, ...caveats } = await navigate(project, read);
  return { ...project.memory.scratchpad.putBuffer(name, text, source), ...caveats };
}
