import { z } from "zod";
import { chunkIndices, peek } from "../navigation/files/excerpts.ts";
import { structure as structureOf } from "../navigation/files/structure.ts";
import { grep as grepIndex } from "../navigation/grep/grep.ts";
import { mapProject, navigate } from "../projects/navigator.ts";
import { GREP_SCOPES } from "../protocol/navigation.ts";
import { renderChunks, renderGrep, renderPeek, renderStructure, STRUCTURE_FRAME_TOKENS } from "../render/files.ts";
import { renderMap } from "../render/map.ts";
import { DEFAULT_NAVIGATION_BUDGET } from "../render/rows.ts";
import { operation } from "./operation.ts";
import { anyBudget, budget, capped, lineRange, path, text, toggle, whole } from "./parameters.ts";

const PEEK_BUDGET = 6000;
export const USUAL_OVERLAP = 200;

const map = operation({
  name: "map",
  summary: "the most central files and signatures: of the project, of a folder, or around a topic",
  input: {
    topic: text.optional().meta({ description: "words to draw it around, or a folder/", local: "name" }),
    budget: budget(),
  },
  run: ({ topic, budget }, { project }) => mapProject(project, budget, topic),
  render: renderMap,
  route: "GET /api/v1/map",
  command: { group: "everyday", usage: "[topic...]" },
  tool: { description: "The project's most central files and their signatures: a first look at unfamiliar code." },
});

export const structure = operation({
  name: "structure",
  summary: "the tree of indexed files, with their notes",
  input: {
    path: path.optional().describe("only this folder or file"),
    depth: whole()
      .optional()
      .meta({ description: "0 is unlimited (default: as many folders as the budget allows)", flag: "-d" }),
    detail: whole(0, 3).default(0).describe("1 adds top-level symbols, 2 their members, 3 their source"),
    budget: anyBudget.optional().meta({ default: DEFAULT_NAVIGATION_BUDGET }),
  },
  run({ budget, ...request }, { project, view }) {
    // As JSON, the tree is whole unless a budget is given.
    const forTree = view ? Math.max(1, (budget ?? DEFAULT_NAVIGATION_BUDGET) - STRUCTURE_FRAME_TOKENS) : budget;
    return navigate(project, (navigation) => structureOf(navigation, { ...request, budget: forTree }));
  },
  render: renderStructure,
  preview: ({ file_count }) => `${file_count} files`,
  route: "GET /api/v1/structure",
  command: { group: "navigation", usage: "[path]" },
});

const peekFile = operation({
  name: "peek",
  summary: "a file's lines; by default the first 100",
  input: { file: path.describe("file, file:line or file:first-last"), ...lineRange, budget: budget(PEEK_BUDGET) },
  run: (request, { project }) => navigate(project, (navigation) => peek(navigation, request)),
  render: renderPeek,
  preview: ({ file, start_line, end_line }) => `${file}:${start_line - 1}-${end_line}`,
  route: "GET /api/v1/peek",
  command: { group: "navigation", usage: "<file>" },
});

export const grep = operation({
  name: "grep",
  summary: "search the indexed files with a regular expression",
  input: {
    pattern: text.describe("in Rust's syntax"),
    file: path.optional().meta({ description: "only this file or folder, or paths that contain this", flag: "-f" }),
    scope: z.enum(GREP_SCOPES).default("all").describe("code skips comments, strings and documents"),
    max_matches: capped(10_000)
      .default(50)
      .meta({ description: "how many lines", flag: "-m", aliases: ["limit"] }),
    context_lines: capped(100).default(0).meta({ description: "lines before and after each match", flag: "-C" }),
    ignore_case: toggle("match in any case").meta({ flag: "-i" }),
    fixed: toggle("take the pattern as plain text").meta({ flag: "-F" }),
    budget: budget(),
  },
  run: (request, { project }) => navigate(project, (navigation) => grepIndex(navigation, request)),
  render: renderGrep,
  preview: ({ total_matches }) => `${total_matches} matches`,
  command: { group: "navigation", usage: "<pattern> [file]" },
});

export const chunks = operation({
  name: "chunks",
  summary: "byte ranges that split a file into pieces",
  input: {
    file: path.describe("the file to split"),
    size: whole(1).default(5000).describe("the bytes in a piece"),
    overlap: whole()
      .optional()
      .describe(`the bytes that pieces share (default: ${USUAL_OVERLAP}, or a tenth of a small size)`),
    budget: budget(),
  },
  run: ({ file, size, overlap = Math.min(USUAL_OVERLAP, Math.floor(size / 10)) }, { project }) =>
    navigate(project, (navigation) => chunkIndices(navigation, { file, size, overlap })),
  render: renderChunks,
  command: { group: "navigation", usage: "<file>" },
});

export const FILE_OPERATIONS = [map, structure, peekFile, grep, chunks] as const;
