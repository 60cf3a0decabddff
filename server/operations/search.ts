import { z } from "zod";
import { languagesNamed } from "../languages/detect.ts";
import { BrainError } from "../platform/errors.ts";
import type { JobReply } from "../protocol/daemon.ts";
import { CHUNK_STRATEGIES } from "../protocol/indexing.ts";
import { DEFAULT_QUERY, SEARCH_MODES, SOURCE_TYPES } from "../protocol/search.ts";
import { DEFAULT_SEARCH_BUDGET, renderSearch } from "../render/search.ts";
import { printable } from "../render/terminal.ts";
import { operation } from "./operation.ts";
import { anyBudget, commaList, text, toggle, whole } from "./parameters.ts";

/** Room for a long bug report with its logs. */
const MAX_QUERY_LENGTH = 100_000;

const fraction = z.number().min(0).max(1);
const texts = commaList(z.string().min(1).max(1000)).optional();

export const search = operation({
  name: "search",
  summary: "find where something is done, from some words, a bug report or a stack trace",
  input: {
    query: z
      .string()
      .min(1)
      .max(MAX_QUERY_LENGTH)
      .meta({ description: "words, an identifier, or a whole report or trace", stdin: true }),
    limit: whole(1, 50)
      .default(DEFAULT_QUERY.top_k)
      .meta({ description: "how many results", flag: "-k", aliases: ["top_k"] }),
    paths: texts.meta({ description: "only these folders or globs", aliases: ["file_paths"] }),
    source_types: commaList(z.enum(SOURCE_TYPES))
      .optional()
      .meta({ description: "only these kinds of file", aliases: ["type"] }),
    languages: texts.describe("only these languages, such as python,typescript"),
    mode: z.enum(SEARCH_MODES).default(DEFAULT_QUERY.mode).meta({ description: "how to retrieve", flag: "-m" }),
    alpha: fraction.default(DEFAULT_QUERY.alpha).meta({ description: "0 is all keywords, 1 all vectors", flag: "-a" }),
    threshold: fraction
      .default(DEFAULT_QUERY.similarity_threshold)
      .meta({ description: "the least similarity for a vector hit", flag: "-t", aliases: ["similarity_threshold"] }),
    repository: text.optional().describe("search the team's database instead: a repository's name or id, or all"),
    explain: toggle("say what each result's score is made of"),
    scores: toggle("show each result's vector and keyword score"),
    full: toggle("whole hits rather than their key lines"),
    budget: anyBudget.optional().meta({ default: DEFAULT_SEARCH_BUDGET }),
  },
  async run({ query, repository, ...input }, { project, admitTeam }) {
    if (query.trim() === "") throw new BrainError("invalid", "The query is empty. Give some words to search for.");
    const { languages, warnings } = languagesNamed(input.languages);
    const request = {
      ...DEFAULT_QUERY,
      query,
      top_k: input.limit,
      mode: input.mode,
      alpha: input.alpha,
      similarity_threshold: input.threshold,
      source_types: input.source_types ?? null,
      languages: languages ?? null,
      file_paths: input.paths ?? null,
      explain: input.explain,
    };
    if (repository) admitTeam();
    const { reply } = await (repository ? project.searchRepository(repository, request) : project.search(request));
    return { query, ...reply, warnings: [...warnings, ...reply.warnings] };
  },
  render: (reply, { repository, cwd, budget, ...options }) =>
    renderSearch(reply, {
      ...options,
      cwd: repository ? undefined : cwd,
      // Whole hits lift the default budget for a person, but not for a model.
      budget: budget ?? (options.forTool ? DEFAULT_SEARCH_BUDGET : undefined),
    }),
  route: "POST /api/v1/search",
  command: { group: "everyday", usage: "<query...>" },
  tool: {
    description:
      "Find the functions and documents that a task is about. Paste the whole bug report, stack trace or failing " +
      "test, or give a question or an identifier. Returns ranked hits with path:line and the lines that matter. " +
      "Always current. Use it before grep when you do not know the exact text.",
    parameters: ["query", "limit", "paths", "source_types", "mode", "full", "budget"],
    alwaysLoad: true,
  },
});

export const index = operation({
  name: "index",
  summary: "index a folder and keep it up to date; other folders stay",
  // What is left out takes the project's default.
  input: {
    folder: text.meta({
      description: "a path, in which ~ expands; the command's default is the project's root",
      aliases: ["folder_path"],
    }),
    recursive: z.boolean().default(true).describe("the subfolders"),
    include_code: z.boolean().default(true).describe("the code; documents are always indexed"),
    chunk_size: whole(128, 100_000).optional().meta({ description: "the most characters in a chunk", default: 1000 }),
    chunk_overlap: whole().optional().meta({ description: "the characters that chunks share", default: 200 }),
    generate_summaries: toggle("summarise code with the configured summary_provider"),
    languages: texts.meta({ description: "only code in these languages", aliases: ["supported_languages"] }),
    code_strategy: z
      .enum(CHUNK_STRATEGIES)
      .default("ast_aware")
      .meta({ description: "how to chunk code", aliases: ["code_chunk_strategy"] }),
    include_patterns: texts.describe("only files that match these globs"),
    exclude_patterns: texts.describe("no files that match these globs"),
    force: toggle("read every file again, changed or not"),
  },
  effect: "adds",
  needsIndex: false,
  async run({ folder: asked, force, languages: names, code_strategy, ...options }, caller): Promise<JobReply> {
    const folder = caller.admitFolder(asked);
    const { languages, warnings } = languagesNamed(names);
    const job = await caller.project.index({
      folder,
      force,
      options: { ...options, supported_languages: languages, code_chunk_strategy: code_strategy },
    });
    caller.keepOpenUntil(job.done);
    return {
      job_id: job.id,
      status: "started",
      message: `Indexing started for ${folder}`,
      ...(warnings.length > 0 && { warnings }),
    };
  },
  command: { group: "index", usage: "[folder]", manual: true },
});

export const reset = operation({
  name: "reset",
  summary: "empty the index; notes and tasks stay",
  input: {},
  effect: "removes",
  needsIndex: false,
  async run(_, { project }): Promise<JobReply> {
    await project.reset();
    return { job_id: "reset", status: "completed", message: "The index is empty. Notes and tasks were kept." };
  },
  render: ({ message }) => printable(message),
  command: { group: "index", manual: true },
});

export const SEARCH_OPERATIONS = [search, index, reset] as const;
