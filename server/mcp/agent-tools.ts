import { z } from "zod";
import { MARKS, MAX_NOTE_LENGTH } from "../protocol/notes.ts";
import { SEARCH_MODES, SOURCE_TYPES } from "../protocol/search.ts";
import { DEFAULT_NAVIGATION_BUDGET } from "../render/rows.ts";
import { DEFAULT_SEARCH_BUDGET } from "../render/search.ts";
import { defineTool } from "./tool.ts";

// Every word here is in a model's context for a whole conversation.

/** Claude Code replaces a result of 60,000 characters with a preview. */
const MAX_BUDGET = 20_000;

const text = z.string().min(1).max(1000);
const budget = z.int().min(50).max(MAX_BUDGET).describe("The most tokens in the answer.");
const file = text.optional().describe("The file that defines it, if the name is not unique.");
const line = z.int().min(1).optional().describe("A line of its definition, for overloads.");

export const searchTool = defineTool({
  name: "search",
  description:
    "Find where something is done in this project's code and documents. Takes a question, some words or an " +
    "identifier, and returns ranked hits with path:line and the lines that matter. Always current. " +
    "Use it before grep when you do not know the exact text.",
  input: z.strictObject({
    query: text.describe("Plain text."),
    limit: z.int().min(1).max(50).default(5),
    paths: z.array(text).max(50).optional().describe("Only these folders or globs."),
    type: z.enum(SOURCE_TYPES).optional(),
    mode: z.enum(SEARCH_MODES).default("hybrid"),
    full: z.boolean().default(false).describe("Whole chunks rather than their key lines."),
    budget: budget.default(DEFAULT_SEARCH_BUDGET),
  }),
  effect: "reads",
  alwaysLoad: true,
});

export const symbolTool = defineTool({
  name: "symbol",
  description:
    "A function's, method's or type's source, notes, callers, callees and tests, in one answer. " +
    "Use it instead of reading a whole file or grepping for uses.",
  input: z.strictObject({
    name: text.describe("name or Parent.name"),
    file,
    line,
    budget: budget.default(DEFAULT_NAVIGATION_BUDGET),
  }),
  effect: "reads",
  alwaysLoad: true,
});

export const impactTool = defineTool({
  name: "impact",
  description:
    "What depends on a symbol or a file, directly or not, and which tests to run. " +
    "With neither, the impact of the uncommitted changes, or of the branch since `base`.",
  input: z.strictObject({
    symbol: text.optional().describe("name or Parent.name"),
    file: text.optional().describe("Alone, the file in question; with a symbol, the file that defines it."),
    line,
    base: text.optional().describe("A commit or branch to compare with, such as main."),
    depth: z.int().min(0).default(0).describe("How many steps to follow; 0 is all."),
    budget: budget.default(DEFAULT_NAVIGATION_BUDGET),
  }),
  effect: "reads",
});

export const mapTool = defineTool({
  name: "map",
  description: "The project's most central files and their signatures: a first look at unfamiliar code.",
  input: z.strictObject({
    topic: text.optional().describe("Draws the map around this."),
    budget: budget.default(DEFAULT_NAVIGATION_BUDGET),
  }),
  effect: "reads",
});

export const annotateTool = defineTool({
  name: "annotate",
  description:
    "Leave a note on a file or symbol for later conversations, replacing any that it has, or mark a file. " +
    "Notes follow their code and show up in search. Write what the code does not say itself.",
  input: z
    .strictObject({
      target: text.describe("A file, a symbol, or file::symbol."),
      note: z.string().max(MAX_NOTE_LENGTH).optional().describe("An empty one takes the note back."),
      mark: z.enum(MARKS).optional().describe("For a file. `ignore` hides it from search."),
      line,
    })
    .refine(({ note, mark }) => note !== undefined || mark !== undefined, "Give a note, a mark or both"),
  effect: "repeatable",
});
