import { existsSync } from "node:fs";
import { type Command, Option } from "commander";
import {
  type AnnotatedReply,
  type LoadReply,
  MARKS,
  NOTE_STATES,
  type NoteState,
  type NotesReply,
  type SaveReply,
} from "../../server/protocol/notes.ts";
import { DEFAULT_NOTES_BUDGET, renderAnnotated, renderCounts, renderNotes } from "../../server/render/notes.ts";
import type { ApiRequest } from "../daemon/connection.ts";
import { fileArgument, type SymbolFlags, symbolOptions, symbolQuery } from "./arguments.ts";
import { integer, type ServerFlags, serverCommand } from "./options.ts";
import { show } from "./show.ts";
import { textOrStdin } from "./stdin.ts";

type NoteFlags = ServerFlags & SymbolFlags;

interface ListFlags extends ServerFlags {
  file?: string;
  state?: NoteState;
  useful?: boolean;
  limit?: number;
  budget?: number;
}

const WRITERS = [
  { name: "note", verb: "redefine", help: "set or replace the note on a file or symbol; - reads the text from stdin" },
  { name: "define", verb: "define", help: "like note, but refuses to replace one" },
  { name: "redefine", verb: "redefine", help: "the same as note" },
];

export function register(program: Command): void {
  for (const { name, verb, help } of WRITERS) {
    symbolOptions(serverCommand(program, `${name} <file-or-symbol> <text...>`, help)).action(
      async (target: string, words: string[], flags: NoteFlags) => {
        const body = { ...subjectOf(target, flags), definition: (await textOrStdin(words.join(" "))).trim() };
        await change("Noted", { path: `/api/v1/notes/${verb}`, body, repeatable: verb === "redefine" }, flags);
      },
    );
  }
  symbolOptions(serverCommand(program, "undefine <file-or-symbol>", "take a note back")).action(
    (target: string, flags: NoteFlags) =>
      change("Removed the note on", { path: "/api/v1/notes/undefine", body: subjectOf(target, flags) }, flags),
  );
  addList(program);

  serverCommand(program, "mark <file> <mark>", `mark a file as one of ${MARKS.join(", ")}`).action(
    (file: string, mark: string, flags: ServerFlags) =>
      change(
        "Marked",
        { path: "/api/v1/structure/mark", body: { file: fileArgument(file), mark }, repeatable: true },
        flags,
      ),
  );
  serverCommand(program, "unmark <file> [mark]", "take back one of a file's marks, or all").action(
    (file: string, mark: string | undefined, flags: ServerFlags) =>
      change("Unmarked", { path: "/api/v1/structure/unmark", body: { file: fileArgument(file), mark } }, flags),
  );

  const annotations = program.command("annotations").description("save or load .coderlm/annotations.json");
  serverCommand(annotations, "save", "merge the file's changes, then write the notes to it").action(
    (flags: ServerFlags) =>
      show<SaveReply>(
        { path: "/api/v1/annotations/save", body: {}, repeatable: true },
        flags,
        ({ written, saved }) =>
          `${written ? "Saved .coderlm/annotations.json" : "Nothing new to save"} (${renderCounts(saved)})`,
      ),
  );
  serverCommand(annotations, "load", "merge the file's changes, as Brain also does by itself").action(
    (flags: ServerFlags) =>
      show<LoadReply>(
        { path: "/api/v1/annotations/load", body: {}, repeatable: true },
        flags,
        ({ loaded }) => `Loaded (${renderCounts(loaded)})`,
      ),
  );
}

function addList(program: Command): void {
  serverCommand(program, "notes [words...]", "list the notes and marks whose text or place has these words")
    .option("-f, --file <path>", "only in this file or folder")
    .addOption(new Option("--state <state>", "only these (default: all but removed)").choices(NOTE_STATES))
    .option("--useful", "the most useful first, as for the start of a conversation")
    .option("--limit <count>", "the most notes (default: 200)", integer(1, 10_000))
    .option("--budget <tokens>", `the most tokens to print (default: ${DEFAULT_NOTES_BUDGET})`, integer(1))
    .action((words: string[], flags: ListFlags) => {
      const { file, state, useful, limit, budget } = flags;
      const query = {
        q: words.join(" "),
        file: file && fileArgument(file),
        state,
        order: useful ? "useful" : "path",
        limit,
      };
      return show<NotesReply>({ path: "/api/v1/notes", query }, flags, (reply) => renderNotes(reply, { budget }));
    });
}

/** A folder that shares its name with a symbol, such as `cart`, is not what is meant. */
function subjectOf(target: string, flags: SymbolFlags): object {
  if (flags.file !== undefined) return symbolQuery(target, flags);
  const [name = "", ...symbol] = target.split("::");
  const isFolder = existsSync(`${name}/`);
  return { target: [isFolder ? name : fileArgument(name), ...symbol].join("::"), line: flags.line };
}

function change(done: string, request: ApiRequest, flags: ServerFlags): Promise<void> {
  return show<AnnotatedReply>(request, flags, (reply) => renderAnnotated(done, reply));
}
