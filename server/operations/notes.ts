import { z } from "zod";
import { type AnnotatedReply, MARKS, MAX_NOTE_LENGTH, NO_VERSION, NOTE_STATES } from "../protocol/notes.ts";
import { DEFAULT_NOTES_BUDGET, renderAnnotated, renderCounts, renderHistory, renderNotes } from "../render/notes.ts";
import { InvalidInput } from "./input.ts";
import { operation } from "./operation.ts";
import { budget, path, symbolPlace, text, toggle, whole } from "./parameters.ts";

const target = text.meta({ description: "a file, a symbol, or file::symbol", local: "file" });

const subject = {
  target: target.optional(),
  symbol: text.optional().describe("in place of the target, for a symbol that has a file's name"),
  ...symbolPlace,
};

const listedSubject = {
  ...subject,
  id: text.optional().describe("a listed note's id, which finds it wherever its code has gone"),
};

const seenSubject = {
  ...listedSubject,
  if_version: text.optional().describe(`refuse unless the note has this version; ${NO_VERSION} for no note`),
};

const noteText = z
  .string()
  .max(MAX_NOTE_LENGTH)
  .regex(/\S/, "The note is blank. To take one back, use undefine")
  .meta({ description: "the note", stdin: true, aliases: ["definition", "note"] });

const warnings = (reply: { warnings: string[] }): string[] => reply.warnings;

/** What the operations that change one note or mark share. `done` says what happened, as in "Noted". */
const change = (done: string) => ({
  render: (reply: AnnotatedReply) => renderAnnotated(done, reply),
  preview: ({ file, symbol }: AnnotatedReply) => (symbol ? `${file}::${symbol}` : file),
  warnings,
});

export const note = operation({
  name: "note",
  summary: "set or replace the note on a file or symbol",
  input: { ...seenSubject, text: noteText },
  effect: "replaces",
  run: ({ text, ...subject }, { project }) => project.annotator.redefine(subject, text),
  ...change("Noted"),
  route: "POST /api/v1/notes/redefine",
  command: { group: "everyday", usage: "<target> <text...>" },
});

export const define = operation({
  ...note,
  name: "define",
  summary: "like note, but refuses to replace one",
  input: { ...subject, text: noteText },
  effect: "adds",
  run: ({ text, ...subject }, { project }) => project.annotator.define(subject, text),
  route: "POST /api/v1/notes/define",
  command: { group: "memory", usage: "<target> <text...>" },
});

export const undefine = operation({
  name: "undefine",
  summary: "take a note back",
  input: seenSubject,
  effect: "removes",
  run: (subject, { project }) => project.annotator.undefine(subject),
  ...change("Removed the note on"),
  route: "POST /api/v1/notes/undefine",
  command: { group: "memory", usage: "<target>" },
});

export const NOTE_OPERATIONS = [
  note,
  operation({
    name: "notes",
    summary: "list the notes and marks",
    input: {
      words: text.optional().meta({ description: "only those whose text or place has these", aliases: ["q"] }),
      file: path.optional().meta({ description: "only in this file or folder", flag: "-f" }),
      state: z.enum(NOTE_STATES).optional().describe("only these (default: all but removed)"),
      order: z.enum(["path", "useful"]).default("path").describe("useful is for the start of a conversation"),
      useful: toggle("short for the order useful"),
      limit: whole(1, 10_000).optional().meta({ description: "the most notes", default: 200 }),
      budget: budget(DEFAULT_NOTES_BUDGET),
    },
    run: ({ words, useful, order, ...filter }, { project }) =>
      project.annotator.list({ ...filter, q: words, order: useful ? "useful" : order }),
    render: renderNotes,
    warnings,
    route: "GET /api/v1/notes",
    command: { group: "memory", usage: "[words...]" },
  }),
  define,
  operation({ ...note, name: "redefine", summary: "the same as note", route: undefined, command: define.command }),
  undefine,

  operation({
    name: "annotations history",
    summary: "list every text that a note has had",
    input: { ...listedSubject, budget: budget(DEFAULT_NOTES_BUDGET) },
    run: (subject, { project }) => project.annotator.history(subject),
    render: renderHistory,
    route: "GET /api/v1/notes/history",
    command: { group: "memory", usage: "<target>" },
  }),

  operation({
    name: "annotations restore",
    summary: "bring back an earlier text of a note",
    input: { ...seenSubject, version: text.describe("as the history lists it") },
    effect: "replaces",
    run: ({ version, ...subject }, { project }) => project.annotator.restore(subject, version),
    ...change("Restored the note on"),
    route: "POST /api/v1/notes/restore",
    command: { group: "memory", usage: "<target> <version>" },
  }),

  operation({
    name: "mark",
    summary: `mark a file as one of ${MARKS.join(", ")}`,
    input: { file: path.describe("the file"), mark: text.describe("ignore hides the file from search") },
    effect: "ensures",
    run: ({ file, mark }, { project }) => project.annotator.mark(file, mark),
    ...change("Marked"),
    route: "POST /api/v1/structure/mark",
    command: { group: "memory", usage: "<file> <mark>" },
  }),

  operation({
    name: "unmark",
    summary: "take back one of a file's marks, or all",
    input: { file: path.describe("the file"), mark: text.optional().describe("without it, all") },
    effect: "removes",
    run: ({ file, mark }, { project }) => project.annotator.unmark(file, mark),
    ...change("Unmarked"),
    route: "POST /api/v1/structure/unmark",
    command: { group: "memory", usage: "<file> [mark]" },
  }),

  operation({
    name: "annotate",
    summary: "set or take back a note, a mark, or both at once",
    input: {
      target,
      note: z.string().max(MAX_NOTE_LENGTH).optional().describe("an empty one takes the note back"),
      mark: z.enum(MARKS).optional().describe("for a file; ignore hides it from search"),
      ...symbolPlace,
      if_version: seenSubject.if_version,
    },
    effect: "replaces",
    async run({ note, mark, ...subject }, { project: { annotator } }) {
      if (note === undefined && !mark) throw InvalidInput.because("Give a note, a mark or both");
      const changes: [done: string, reply: AnnotatedReply][] = [];
      const text = note?.trim();
      // The mark first: it fails on a symbol, and then nothing has changed. It is also harmless to set again.
      if (mark) changes.push(["Marked", await annotator.mark(subject.target, mark)]);
      if (text) changes.push(["Noted", await annotator.redefine(subject, text)]);
      if (text === "") changes.push(["Removed the note on", await annotator.undefine(subject)]);
      return changes;
    },
    render: (changes) => changes.map(([done, reply]) => renderAnnotated(done, reply)).join("\n"),
    warnings: (changes) => [...new Set(changes.flatMap(([, reply]) => reply.warnings))],
    tool: {
      description:
        "Leave a note on a file or symbol for later conversations, replacing any that it has, or mark a file. " +
        "Notes follow their code and show up in search. Write what the code does not say itself.",
      parameters: ["target", "note", "mark", "line"],
    },
  }),

  operation({
    name: "annotations save",
    summary: "merge the file's changes, then write the notes to it",
    input: {},
    effect: "ensures",
    run: (_, { project }) => project.annotator.save(),
    render: ({ written, saved }) =>
      `${written ? "Saved .coderlm/annotations.json" : "Nothing new to save"} (${renderCounts(saved)})`,
    warnings,
    route: "POST /api/v1/annotations/save",
    command: { group: "memory" },
  }),

  operation({
    name: "annotations load",
    summary: "merge the file's changes, as Brain also does by itself",
    input: {},
    effect: "ensures",
    run: (_, { project }) => project.annotator.load(),
    render: ({ loaded }) => `Loaded (${renderCounts(loaded)})`,
    warnings,
    route: "POST /api/v1/annotations/load",
    command: { group: "memory" },
  }),
] as const;
