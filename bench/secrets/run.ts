import { hash } from "node:crypto";
import { mkdirSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { Command } from "commander";
import { stateFolderOf } from "../../server/platform/paths.ts";
import { unpackText } from "../../server/store/format/packing.ts";
import { Database } from "../../server/store/sqlite.ts";
import { decodeText } from "../../server/text/decode.ts";
import { MASKS } from "../../server/text/secrets.ts";
import { Brain, inScratchFolder } from "../support/brain.ts";
import { copyProject } from "../support/repositories.ts";
import { markdownTable } from "../support/statistics.ts";
import { filled, HARMLESS_FORMS, SECRET_FORMS } from "./forms.ts";

/** How much of a line is listed on each side of its first mask. */
const LISTED_CHARACTERS = 70;

const program = new Command("bench:secrets")
  .description("Counts the secrets that a daemon stores or shows, or lists the lines that it masks in repositories")
  .argument("[repositories...]")
  .option("--launcher <file>", "measure another version, by its scripts/brain.cjs")
  .parse();
const { launcher } = program.opts<{ launcher?: string }>();

if (program.args.length === 0) await inScratchFolder(reportLeaks);
for (const folder of program.args) await inScratchFolder((scratch) => listMasks(realpathSync(folder), scratch));

async function reportLeaks(scratch: string): Promise<void> {
  const brain = new Brain(join(scratch, "forms"), launcher);
  let parts = 0;
  const nextPart = (): string => `Zq7${hash("sha1", String(parts++)).slice(0, 7)}`;
  const files = [...SECRET_FORMS, ...HARMLESS_FORMS].map(([name, marked], position) => {
    return { path: `form${position}/${name}`, ...filled(`${marked}\n`, nextPart) };
  });
  for (const { path, text } of files) {
    mkdirSync(dirname(join(brain.root, path)), { recursive: true });
    writeFileSync(join(brain.root, path), text);
  }

  const leaks: string[] = [];
  const changed: string[] = [];
  await whileIndexed(brain, async (stored) => {
    const request = brain.connect();
    for (const { path, text, secrets } of files) {
      const search = { query: "password secret token key", pattern: ".", file_paths: [path] };
      const shown = JSON.stringify([stored.get(path), await request({ path: "/query", body: search })]);
      const outline = await request({ path: "/api/v1/symbols", query: { file: path } }).then(JSON.stringify);
      const leaked = secrets.filter((secret) => (shown + outline).includes(JSON.stringify(secret).slice(1, -1)));
      leaks.push(...leaked.map((secret) => `Leaked: ${path}\t${secret}`));
      if (secrets.length === 0 && stored.get(path) !== text) changed.push(`Changed: ${path}`);
    }
  });
  for (const fault of [...leaks, ...changed]) console.error(fault);
  const counts = [files.flatMap(({ secrets }) => secrets), leaks, HARMLESS_FORMS, changed];
  console.log(
    markdownTable(["Secrets", "Leaked", "Harmless files", "Changed"], [counts.map((all) => `${all.length}`)]),
  );
  if (leaks.length + changed.length > 0) process.exitCode = 1;
}

/** Prints the lines as they are written, secrets included, so that each masking can be judged. */
async function listMasks(folder: string, scratch: string): Promise<void> {
  const brain = new Brain(copyProject(folder, scratch), launcher);
  await whileIndexed(brain, async (stored) => {
    for (const [path, text] of stored) {
      const written = decodeText(readFileSync(join(folder, path)))?.text ?? "";
      // The text of a page, a notebook or a document is not that of its file.
      if (written === text || written.length !== text.length) continue;
      const maskedLines = text.split("\n");
      for (const [index, line] of written.split("\n").entries()) {
        const at = line.split("").findIndex((character, column) => character !== maskedLines[index]?.[column]);
        if (!maskedLines[index]?.charAt(at).match(MASKS)) continue;
        const excerpt = `${line.slice(Math.max(0, at - LISTED_CHARACTERS), at)}«${line.slice(at, at + LISTED_CHARACTERS)}`;
        console.log(`${basename(folder)}/${path}:${index + 1}\t${excerpt.trim()}`);
      }
    }
  });
}

/** Gives `work` each file's text as the index holds it, from which chunks, terms, vectors and uploads are made. */
function whileIndexed(brain: Brain, work: (stored: Map<string, string>) => Promise<void>): Promise<void> {
  return brain.whileRunning(async () => {
    await brain.run("index", brain.root, "--wait");
    const index = new Database(join(stateFolderOf(brain.root), "index.db"));
    const rows = index.all<{ path: string; text: ArrayBuffer }>(
      "SELECT path, text FROM files JOIN file_contents ON file_id = id ORDER BY path",
    );
    index.close();
    await work(new Map(rows.map(({ path, text }) => [path, unpackText(text)])));
  });
}
