import { z } from "zod";
import { languagesNamed } from "../languages/detect.ts";
import type { JobReply } from "../protocol/daemon.ts";
import { CHUNK_STRATEGIES } from "../protocol/indexing.ts";
import { DEFAULT_QUERY, hasGuesses, SEARCH_MODES, type SearchReply, SOURCE_TYPES } from "../protocol/search.ts";
import { budgetOf, renderSearch, SEARCH_BUDGET } from "../render/search.ts";
import { printable } from "../render/terminal.ts";
import { InvalidInput } from "./input.ts";
import { operation } from "./operation.ts";
import { anyBudget, commaList, text, toggle, whole } from "./parameters.ts";

/** Room for a long bug report with its logs. */
const MAX_QUERY_LENGTH = 100_000;
const MAX_GUESS_LENGTH = 2000;

/** The answer has more room then, and a further hit takes only a line. */
const RESULTS_WITH_GUESSES = 12;

const guess = z.string().max(MAX_GUESS_LENGTH).optional();
const fraction = z.number().min(0).max(1);
const texts = commaList(z.string().min(1).max(1000)).optional();

export const search = operation({
  name: "search",
  summary: "find the code that a task is about, from the request and your guesses at its words",
  input: {
    query: z
      .string()
      .max(MAX_QUERY_LENGTH)
      .optional()
      .meta({ description: "the request, question, bug report or trace, as given", stdin: true }),
    terms: guess.meta({ description: "words and identifiers that the code may use", several: true }),
    pattern: guess.describe("a regular expression that its lines may match, in any case"),
    limit: whole(1, 50)
      .optional()
      .meta({
        description: `how many results; ${RESULTS_WITH_GUESSES} with guesses`,
        default: DEFAULT_QUERY.top_k,
        flag: "-k",
        aliases: ["top_k"],
      }),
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
    full: toggle("every line of every hit, however unlikely"),
    budget: anyBudget.optional().meta({
      description: `the most tokens; ${SEARCH_BUDGET.withGuesses} with guesses`,
      default: SEARCH_BUDGET.plain,
    }),
  },
  async run({ repository, ...input }, { project, admitTeam, view }): Promise<SearchReply> {
    const { query = "", terms = "", pattern = "" } = input;
    if (query === "" && !hasGuesses(input)) {
      throw new InvalidInput([
        { type: "missing", path: ["query"], message: "It is required, unless terms or pattern is given" },
      ]);
    }
    const { languages, warnings } = languagesNamed(input.languages);
    const request = {
      query,
      terms,
      pattern,
      top_k: input.limit ?? (hasGuesses(input) ? RESULTS_WITH_GUESSES : DEFAULT_QUERY.top_k),
      mode: input.mode,
      alpha: input.alpha,
      similarity_threshold: input.threshold,
      source_types: input.source_types ?? null,
      languages: languages ?? null,
      file_paths: input.paths ?? null,
      explain: input.explain,
    };
    const options = { asText: view !== null, budget: budgetOf({ ...input, ...view }) };
    if (repository) admitTeam();
    const { reply, reading } = await (repository
      ? project.searchRepository(repository, request, options)
      : project.search(request, options));
    return { query, ...reply, warnings: [...warnings, ...reply.warnings], reading };
  },
  render: (reply, { repository, cwd, ...options }) =>
    renderSearch(reply, { ...options, cwd: repository ? undefined : cwd }),
  route: "POST /api/v1/search",
  command: { group: "everyday", usage: "<query...>", instead: ["terms", "pattern"] },
  tool: {
    description:
      "Find the code to read or edit. Send the request as `query` together with your guesses at the code's words: " +
      "`terms` and `pattern`. A wrong guess costs little. Returns the best definitions whole, with line numbers. " +
      "`pattern` alone is grep: every matching line, by definition.",
    parameters: ["query", "terms", "pattern", "limit", "paths", "source_types", "budget"],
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
