import { z } from "zod";
import { isFolder } from "../navigation/files/find-file.ts";
import { impact } from "../navigation/impact/impact.ts";
import type { Navigation } from "../navigation/navigation.ts";
import { listRoutes } from "../navigation/routes.ts";
import { remarksOn } from "../navigation/symbols/find-symbol.ts";
import { findTarget } from "../navigation/symbols/find-target.ts";
import { implementation, listSymbols, searchSymbols, variables } from "../navigation/symbols/symbols.ts";
import { exclusionsOf } from "../navigation/uses/mentions.ts";
import { testsOf } from "../navigation/uses/tests.ts";
import { trace, traceFromEntries } from "../navigation/uses/trace.ts";
import { unfollowedIn } from "../navigation/uses/unfollowed.ts";
import { unused } from "../navigation/uses/unused.ts";
import { callees, callers } from "../navigation/uses/uses.ts";
import { BrainError } from "../platform/errors.ts";
import { navigate, withWarnings } from "../projects/navigator.ts";
import { remarksAbout } from "../projects/remarks.ts";
import type { MaybePartial } from "../protocol/navigation.ts";
import { REMARKS_WAIT_MS } from "../protocol/remarks.ts";
import { SYMBOL_KINDS } from "../protocol/symbols.ts";
import { renderImpact, renderImpactMermaid } from "../render/impact.ts";
import { renderRemarks } from "../render/remarks.ts";
import { renderRoutes } from "../render/routes.ts";
import { renderImplementation, renderSymbols, renderVariables } from "../render/symbols.ts";
import { renderTrace } from "../render/trace.ts";
import { renderUnused } from "../render/unused.ts";
import { renderCallees, renderCallers, renderTests } from "../render/uses.ts";
import type { LocatedSymbol } from "../store/code-index.ts";
import { codeHistory } from "./history.ts";
import { type Caller, type InputOf, operation } from "./operation.ts";
import { symbolOverview } from "./overview.ts";
import { access, budget, capped, limit, namedSymbol, path, symbolName, text, whole } from "./parameters.ts";

const SOURCE_BUDGET = 6000;

export const SYMBOL_LIMITS = { listed: 100, found: 20, dependents: 300 };

const KIND_ALIASES = new Map(
  Object.entries({
    fn: "function",
    func: "function",
    const: "constant",
    var: "variable",
    let: "variable",
    mod: "module",
  }),
);

export const kind = z
  .string()
  .toLowerCase()
  .transform((name) => KIND_ALIASES.get(name) ?? name)
  .pipe(z.enum(SYMBOL_KINDS))
  .optional()
  .meta({ description: "only this kind, such as function, method or class", flag: "-k" });

/** Answers a question about the one symbol that the input names. */
function about<Reply extends object>(
  { name, file, line }: InputOf<typeof namedSymbol>,
  { project }: Caller,
  answer: (navigation: Navigation, symbol: LocatedSymbol) => Reply | Promise<Reply>,
): Promise<Reply & MaybePartial> {
  return navigate(project, async (navigation) => {
    const written = { symbol: name, file, line };
    const symbol = findTarget(navigation, written);
    return withWarnings(await answer(navigation, symbol), remarksOn(navigation, written, symbol));
  });
}

/** The same for a question about uses, which Brain cannot follow in every language. */
function aboutUses<Reply extends object>(
  input: InputOf<typeof namedSymbol>,
  caller: Caller,
  answer: (navigation: Navigation, symbol: LocatedSymbol) => Reply | Promise<Reply>,
): Promise<Reply & MaybePartial> {
  return about(input, caller, async (navigation, symbol) =>
    withWarnings(await answer(navigation, symbol), unfollowedIn(navigation, [symbol.path])),
  );
}

export const SYMBOL_OPERATIONS = [
  symbolOverview,

  operation({
    name: "callers",
    summary: "what calls or otherwise uses a symbol",
    input: {
      ...namedSymbol,
      access,
      excluded: z
        .boolean()
        .default(false)
        .describe("also list the lines that hold the name and are proven to mean something else"),
      limit: limit(50),
      budget: budget(),
    },
    run: (input, caller) =>
      aboutUses(input, caller, async (navigation, symbol) => {
        const reply = callers(navigation, symbol, input.limit, input.access);
        const listed = [...reply.callers, ...reply.references, ...reply.mentions];
        return input.excluded ? { ...reply, excluded: await exclusionsOf(navigation, symbol, listed) } : reply;
      }),
    render: renderCallers,
    route: "GET /api/v1/symbols/callers",
    command: { group: "everyday", usage: "<name>" },
  }),

  operation({
    name: "impact",
    summary: "what depends on a symbol, a file or the git diff, and which tests to run",
    input: {
      ...namedSymbol,
      name: namedSymbol.name.optional(),
      file: namedSymbol.file.describe("alone, the file in question; with a name, the file that defines it"),
      base: text.optional().describe("a commit or branch to compare with, such as main"),
      depth: whole().default(0).meta({ description: "how many steps to follow; 0 is all", flag: "-d" }),
      limit: limit(SYMBOL_LIMITS.dependents, 5000).describe("the most dependents to follow"),
      check: z.boolean().optional().describe("wait for the whole index, and exit with 1 if a use is certainly broken"),
      format: z.enum(["text", "mermaid"]).optional().describe("mermaid draws it"),
      budget: budget(),
    },
    async run({ name, check, ...request }, { project, signal }) {
      if (check && (name ?? request.file) !== undefined)
        throw new BrainError("invalid", "A check is of the git diff. Give it without a symbol or a file.");
      if (check) await project.peek((live) => live.indexer.catchUp());
      return navigate(project, (navigation) => impact(navigation, { ...request, symbol: name }), signal);
    },
    fails: ({ broken }, { check }) =>
      check === true && broken.some(({ uses }) => uses.some(({ confidence }) => confidence === "resolved")),
    render: (reply, options) => (options.format === "mermaid" ? renderImpactMermaid : renderImpact)(reply, options),
    route: "GET /api/v1/impact",
    command: { group: "everyday", usage: "[name]" },
    tool: {
      description:
        "What depends on a symbol or a file, directly or not, and which tests to run. " +
        "With neither, what the uncommitted changes, or the branch since `base`, broke and affect.",
      parameters: ["name", "file", "line", "base", "depth", "budget"],
    },
  }),

  operation({
    name: "remarks",
    summary: "what an edit certainly broke, and a file's notes, each once in a conversation",
    input: {
      file: text.describe("the file that was read or edited"),
      before: z.string().optional().describe("its text before the edit"),
      conversation: text.describe("any id of the conversation"),
      wait_ms: whole().default(REMARKS_WAIT_MS).describe("what is found later is not counted as told"),
    },
    effect: "adds",
    needsIndex: false,
    run: async (input, { project }) => {
      const remarks = await remarksAbout(project, input);
      return { ...remarks, text: renderRemarks(remarks) };
    },
    route: "POST /api/v1/remarks",
  }),

  operation({
    name: "trace",
    summary: "the call paths from one symbol or request to another; with one, from the entry points",
    input: {
      from: symbolName.describe("a symbol, or a request such as GET /orders/1"),
      to: symbolName.optional().describe("without it, how entry points reach the first"),
      limit: limit(3, 100).describe("the most paths"),
      budget: budget(),
    },
    run: ({ from, to, limit }, { project, signal }) =>
      navigate(
        project,
        async (navigation) => {
          const remarks = new Set<string>();
          const find = (symbol: string): LocatedSymbol => {
            const found = findTarget(navigation, { symbol });
            for (const remark of remarksOn(navigation, { symbol }, found)) remarks.add(remark);
            for (const remark of unfollowedIn(navigation, [found.path])) remarks.add(remark);
            return found;
          };
          const first = find(from);
          const steps =
            to === undefined ? traceFromEntries(navigation, first, limit) : trace(navigation, first, find(to), limit);
          return withWarnings(await navigation.inSlices(steps), [...remarks]);
        },
        signal,
      ),
    render: renderTrace,
    route: "GET /api/v1/trace",
    command: { group: "everyday", usage: "<from> [to]" },
    tool: {
      description: "How one function leads to another: the shortest call paths, a line for each hop.",
      parameters: ["from", "to", "limit"],
    },
  }),

  codeHistory,

  operation({
    name: "routes",
    summary: "the project's HTTP routes with their handlers, or the one that serves a request",
    input: {
      request: text.optional().describe("such as PATCH /orders/42; other words filter the list"),
      path: path.optional().describe("only those declared in this folder or file"),
      limit: limit(500),
      budget: budget(),
    },
    run: (request, { project }) => navigate(project, (navigation) => listRoutes(navigation, request)),
    render: renderRoutes,
    route: "GET /api/v1/routes",
    command: { group: "navigation", usage: "[request...]" },
    tool: {
      description: "The project's HTTP routes with their handlers, or the one that serves a request.",
      parameters: ["request", "budget"],
    },
  }),

  operation({
    name: "unused",
    summary: "symbols that nothing uses or mentions",
    input: { path: path.optional().describe("only in this folder or file"), limit: limit(200), budget: budget() },
    run: (request, { project, signal }) =>
      navigate(project, (navigation) => navigation.inSlices(unused(navigation, request)), signal),
    render: renderUnused,
    route: "GET /api/v1/unused",
    command: { group: "navigation", usage: "[path]" },
    tool: { description: "Dead code: symbols that nothing uses or mentions.", parameters: ["path", "budget"] },
  }),

  operation({
    name: "symbols",
    summary: "list symbols, or find those whose name contains a text",
    input: {
      text: text.optional().describe("a part of the name, in any case"),
      file: path.optional().meta({ description: "only in this file or folder", flag: "-f" }),
      kind,
      limit: capped(10_000)
        .optional()
        .meta({
          description: `how many (default: ${SYMBOL_LIMITS.listed}, or ${SYMBOL_LIMITS.found} with a text)`,
          flag: "-n",
        }),
      budget: budget(),
    },
    run: ({ text, file, kind, limit = text ? SYMBOL_LIMITS.found : SYMBOL_LIMITS.listed }, { project }) =>
      navigate(project, (navigation) => {
        if (text) return searchSymbols(navigation, { q: text, file, kind, limit });
        const place = file !== undefined && isFolder(navigation, file) ? { path: file } : { file };
        return listSymbols(navigation, { ...place, kind, limit });
      }),
    render: renderSymbols,
    command: { group: "navigation", usage: "[text]" },
  }),

  operation({
    name: "impl",
    summary: "a symbol's source",
    input: { ...namedSymbol, budget: budget(SOURCE_BUDGET) },
    run: (input, caller) => about(input, caller, implementation),
    render: renderImplementation,
    preview: ({ file, symbol }) => `${file}::${symbol}`,
    route: "GET /api/v1/symbols/implementation",
    command: { group: "navigation", usage: "<name>" },
  }),

  operation({
    name: "callees",
    summary: "what a symbol calls",
    input: { ...namedSymbol, limit: limit(50), budget: budget() },
    run: (input, caller) => aboutUses(input, caller, (navigation, symbol) => callees(navigation, symbol, input.limit)),
    render: renderCallees,
    route: "GET /api/v1/symbols/callees",
    command: { group: "navigation", usage: "<name>" },
  }),

  operation({
    name: "tests",
    summary: "the tests that use a symbol",
    input: { ...namedSymbol, limit: limit(20), budget: budget() },
    run: (input, caller) => aboutUses(input, caller, (navigation, symbol) => testsOf(navigation, symbol, input.limit)),
    render: renderTests,
    route: "GET /api/v1/symbols/tests",
    command: { group: "navigation", usage: "<name>" },
  }),

  operation({
    name: "variables",
    summary: "a function's local variables",
    input: { ...namedSymbol, name: namedSymbol.name.meta({ aliases: ["function", "symbol"] }), budget: budget() },
    run: (input, caller) => about(input, caller, variables),
    render: renderVariables,
    route: "GET /api/v1/symbols/variables",
    command: { group: "navigation", usage: "<name>" },
  }),
] as const;
