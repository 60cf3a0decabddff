import { PGlite } from "@electric-sql/pglite";
import { vector } from "@electric-sql/pglite-pgvector";
import { PGLiteSocketServer } from "@electric-sql/pglite-socket";
import { vi } from "vitest";
import { versionOf } from "../../../server/memory/notes/note.ts";
import { request } from "./routes.ts";
import type { User } from "./user.ts";

const FAMILIES = ["annotations", "buffers", "checkouts", "config", "results", "tasks", "vars"];

function argumentsOf(user: User, step: string): string[] {
  return step.match(/'[^']*'|\S+/g).map((word) => user.fill(word.replaceAll("'", "")));
}

/** Notes that a command and its flags worked, and returns the command's name. */
export function noteUse(user: User, step: string): string {
  const [first, second = "-"] = step.split(" ");
  const command = `brain ${FAMILIES.includes(first) && !second.startsWith("-") ? `${first} ${second}` : first}`;
  const flags = step.split(" -- ")[0].match(/(?<= )--?[a-z][\w-]*/gi) ?? [];
  for (const name of [`brain ${first}`, command, ...flags.map((flag) => `${command} ${flag}`)]) {
    user.facts.add(name, "used", true);
  }
  return command;
}

/** Runs a step with `--json`. One that spells flags as `-k|--top-k` runs twice, once each way. */
async function run(user: User, step: string, pins = "", input = "") {
  if (/-\w\|--/.test(step)) {
    await run(user, step.replace(/(-\w)\|--[\w-]+/g, "$1"), pins, input);
    return run(user, step.replace(/-\w\|(?=--)/g, ""), pins, input);
  }
  const whole = step.replace(/( -- |$)/, " --json$1");
  const { code, stdout } = await user.run(argumentsOf(user, whole), input);
  const reply = /^[[{]/.test(stdout) ? JSON.parse(stdout) : stdout;
  user.facts.add(`brain ${whole}`, "exit code", code);
  user.facts.addShape(code === 0 ? noteUse(user, whole) : `brain ${step.split(" ")[0]}, failing`, reply);
  user.pin(`brain ${whole}`, reply, pins);
  return reply;
}

async function text(user: User, step: string): Promise<string> {
  const { code, stdout } = await user.run(argumentsOf(user, step));
  user.facts.add(`brain ${step}`, "exit code", code);
  if (code === 0) noteUse(user, step);
  return stdout;
}

/** Shows defaults by behaviour: spelling them out changes nothing. */
async function defaults(user: User, step: string, flags: string): Promise<void> {
  const untimed = async (command: string) => (await text(user, command)).replace(/[\d.]+ ?ms/g, "");
  const isSame = (await untimed(step)) === (await untimed(`${step} ${flags}`));
  user.facts.add(`brain ${step}`, `prints the same with ${flags}`, isSame);
}

/** Runs a command that does not end by itself until it has printed something, does `work`, and interrupts it. */
async function whileRunning(user: User, step: string, work = async (_reply) => {}): Promise<void> {
  const { child, output, ended } = user.spawn(argumentsOf(user, step));
  await vi.waitUntil(() => output.stdout.endsWith("\n") || child.exitCode !== null, { timeout: 60_000 });
  user.facts.add(`brain ${step}`, "keeps running", child.exitCode === null);
  if (child.exitCode !== null) return;
  const command = noteUse(user, step);
  if (step.endsWith("--json")) {
    user.facts.addShape(command, JSON.parse(output.stdout));
    await work(JSON.parse(output.stdout));
  }
  child.kill("SIGINT");
  await ended;
}

/** Reads the commands and flags that `--help` lists, with the defaults and choices that it spells out. */
export async function readHelp(user: User, path: string[] = []): Promise<void> {
  const command = ["brain", ...path].join(" ");
  const { stdout } = await user.run([...path, "--help"]);
  // An entry starts two spaces in. Deeper lines continue it.
  for (const entry of stdout.replace(/\n {3,}(?!--)/g, " ").split("\n")) {
    const flags = /^ +(-\w, )?(--[\w-]+)/.exec(entry)?.slice(1) ?? [];
    for (const flag of flags.filter((flag) => flag && !/^-h|^--help/.test(flag))) {
      const subject = `${command} ${flag.replace(", ", "")}`;
      user.facts.add(subject, "listed", true);
      const shown = /default: "?([\d.]+|[\w-]+)"?\)/.exec(entry)?.[1];
      if (shown) user.facts.add(subject, "default in help", shown);
      const choices = /choices: ("[^"]+"(?:, "[^"]+")*)/.exec(entry)?.[1] ?? "";
      for (const choice of JSON.parse(`[${choices}]`)) user.facts.add(subject, "choice in help", choice);
    }
    const names = /^ {2}([a-z][\w|-]*)(?: [[<]| {2})/.exec(entry)?.[1].split("|") ?? [];
    for (const name of names.filter((name) => name !== "help" && path.length < 2 && !path.includes(name))) {
      user.facts.add(`${command} ${name}`, "listed", true);
      await readHelp(user, [...path, name]);
    }
  }
}

export async function setUp(user: User): Promise<void> {
  for (const step of ["-V", "--version", "--help"]) await text(user, step);
  for (const step of ["start", "stop", "status", "query refund", "index", "reset --yes", "nonsense", "search"]) {
    await run(user, step);
  }
  await text(user, "status");
  await run(user, "init", "status config.mode config.bind_host config.port config.auto_port");
  await run(user, "init");
  await run(user, "init -f|--force -p|--path $root --host 127.0.0.1 --port 0 --auto-port --mode project", "status");

  const { settings } = await run(user, "config show");
  for (const [name, { value, source }] of Object.entries(settings ?? {})) {
    if (source !== "environment") user.facts.add(`setting ${name}`, "default", JSON.stringify(value));
  }
  await run(user, "config");
  await run(user, "config set chunk_size 900 -p|--path $root");
  await run(user, "config get chunk_size -p|--path $root", "settings.chunk_size.value settings.chunk_size.source");
  await run(user, "config unset chunk_size -p|--path $root");
  await run(user, "config set chunk_size 800 --user");
  await run(user, "config show chunk_size -p|--path $root", "settings.chunk_size.value settings.chunk_size.source");
  await run(user, "config unset chunk_size --user");
  await run(user, "config set nonsense 1");

  await run(user, "start --daemon --host 127.0.0.1 --port 0 --timeout 60 -p|--path $root", "status");
  user.readRuntime();
  await request(user, "POST /query", { query: "refund" });
  const counts = "status total_documents";
  await run(user, "index --wait --no-recursive", counts);
  await run(user, "index --wait --no-include-code", counts);
  await run(user, "index --wait --recursive --include-code --languages csharp --code-strategy text_based", counts);
  await run(user, "index --wait --include-patterns 'src/*' --exclude-patterns '*.cs' --force", counts);
  await run(user, "index --wait --chunk-size 128 --chunk-overlap 0 --include-patterns '*.cs'", counts);
  // With no provider, a refusal that names the setting shows that the flag was understood.
  const { error } = await run(user, "index --generate-summaries");
  if (error?.includes("summary_provider")) noteUse(user, "index --generate-summaries");
  await run(user, "index missing");
  await run(user, "reset");
  await run(user, "reset -y|--yes --url $url", "job_id status");
  await run(user, "index $root --wait --code-strategy ast_aware --url $url", counts);
}

export async function useNotes(user: User): Promise<void> {
  const place = "file symbol";
  await run(user, "note src/cart.ts Prices are before tax --url $url", place);
  await run(user, "note src/cart.ts::Cart -", place, "Holds no discounts.");
  for (const flag of ["-f", "--file"]) {
    for (const verb of ["define round First", "redefine round Second", "note round Third", "undefine round"]) {
      await run(user, `${verb} ${flag} src/cart.ts --line 18 --url $url`, place);
    }
  }
  await run(user, "define round Rounds half up", place);
  await run(user, "define round Again");
  await run(user, "note Cart.total Rounds once", place);
  await run(user, "note Cart.total Unseen --if-version none");
  await run(user, "annotations history Cart.total --budget 500", "versions.0.text");
  await run(user, `annotations restore Cart.total ${versionOf("Rounds once")}`, place);
  await run(user, "mark src/cart.ts config --url $url", place);
  await run(user, "mark src/cart.ts custom");
  await run(user, "unmark src/cart.ts custom --url $url", place);
  await run(user, "mark src/Till.cs docs");
  await run(user, "unmark src/Till.cs");
  await run(user, "mark src/cart.ts nonsense");
  await run(user, "notes", "count notes.0.text");
  await run(user, "notes rounds -f|--file src --state current --useful --limit 1 --budget 500 --url $url", "count");
  await run(user, "notes --state removed --limit 10000", "count");
  await run(user, "annotations save --url $url", "saved.symbol_definitions");
  await run(user, "annotations load --url $url", "loaded.symbol_definitions");
}

export async function useSearch(user: User): Promise<void> {
  for (const command of ["search", "query"]) {
    await run(user, `${command} refund`, "query results.length");
    await run(user, `${command} refund -k|--top-k 2 -m|--mode bm25 -a|--alpha 0 -t|--threshold 1`, "results.length");
    await run(user, `${command} refund --top-k 50 --languages csharp --explain --url $url`, "results.0.language");
    await run(user, `${command} round --source-types test --full --scores --budget 500`, "results.0.source_type");
    await run(user, `${command} --file-paths 'src/cart*' -- total`, "results.0.metadata.path");
    await run(user, `${command} refund --top-k 0`);
    await run(user, `${command} --terms 'cart totl' --pattern round`, "unmatched.0.guess matches.total_lines");
    await run(user, `${command} --pattern round`, "matches.files.0.path");
    await defaults(user, `${command} refund goods --scores`, "--mode hybrid --alpha 0.5 --threshold 0.7");
  }
  await defaults(user, "search refund --top-k 50", "--budget 1400");
}

export async function useNavigation(user: User): Promise<void> {
  const common = "--budget 500 --url $url";
  const total = `total -f|--file src/cart.ts --line 9 ${common}`;
  for (const name of ["Cart", "round", "Cart.total", "total --file src/cart.ts:9"])
    await run(user, `symbol ${name}`, "name");
  await run(user, `symbol ${total}`, "line");
  await run(user, "symbol hub", "callers.length");
  await run(user, "symbol round --parts mentions", "parts");
  await run(user, "symbol hub -n|--limit 2", "callers.length");
  await run(user, `impl ${total}`, "line");
  await run(user, `variables ${total}`, "variables.0.name");
  for (const [command, crowded] of Object.entries({ callers: "hub", callees: "wheel", tests: "round" })) {
    await run(user, `${command} ${total}`, "symbol.line");
    await run(user, `${command} ${crowded}`, "count");
    await run(user, `${command} ${crowded} -n|--limit 2`, "count truncated");
  }
  await run(user, "callers round");
  await run(user, "callers round --excluded", "excluded.length");
  for (const command of ["symbol", "impl", "variables", "callers", "callees", "tests", "impact", "peek", "chunks"]) {
    await run(user, `${command} nowhere`);
  }
  await run(user, "symbols", "count");
  await run(user, "symbols spoke", "count");
  await run(user, `symbols -f|--file src/cart.ts -k|--kind class -n|--limit 1 ${common}`, "count symbols.0.name");
  await run(user, "symbols --file test", "truncated");

  await run(user, `impact ${total} -d|--depth 1`, "nodes.0.line");
  await run(user, "impact hub", "nodes.length truncated");
  await run(user, "impact hub -n|--limit 2", "nodes.length");
  await run(user, "impact --file src/cart.ts --format text");
  await run(user, "impact --base HEAD");
  user.pin(
    "brain impact round --format mermaid",
    { drawn: /flowchart|graph/.test(await text(user, "impact round --format mermaid")) },
    "drawn",
  );

  await run(user, "map", "topic");
  await run(user, `map line items ${common}`, "topic");
  await run(user, "structure", "file_count");
  await run(user, `structure src -d|--depth 0 --detail 3 ${common}`, "file_count detail");
  await run(user, "peek src/many.ts", "start_line end_line");
  await run(user, "peek src/many.ts:50", "start_line end_line");
  await run(user, "peek src/many.ts:5-9", "start_line end_line");
  await run(user, `peek src/cart.ts --start 5 --end 20 ${common}`, "start_line end_line");
  await run(user, "grep 'spoke[0-9]'", "matches.length matches.0.context_after.length");
  await run(user, "grep Rounds src/cart.ts --scope code", "total_matches");
  const found = "matches.length matches.0.context_before.length";
  await run(
    user,
    `grep ROUND( -f|--file src -m|--max-matches 1 -C|--context-lines 1 -i|--ignore-case -F|--fixed ${common}`,
    found,
  );
  await run(user, "grep (");
  await run(user, "chunks src/many.ts", "chunk_size overlap");
  await run(user, "chunks src/many.ts --size 1000", "chunk_size overlap");
  await run(user, `chunks src/many.ts --size 900 --overlap 0 ${common}`, "chunk_size overlap");

  await defaults(user, "symbol wheel", "--budget 2500");
  await defaults(user, "symbols --limit 300", "--budget 2500");
  await defaults(user, "callers hub --limit 300", "--budget 2500");
  await defaults(user, "impl wheel", "--budget 6000");
  await defaults(user, "peek src/many.ts:1-600", "--budget 6000");
}

export async function useTasks(user: User): Promise<void> {
  await run(user, "tasks add Ship it", "title status");
  const texts = "-d|--description What --notes Why --url $url";
  const task = await run(
    user,
    `tasks add Plan ${texts} --plan a.md --plan b.md`,
    "description notes planning_references",
  );
  user.known.task = task.id;
  const changes = `--title New -s|--status doing -b|--branch work --commit HEAD ${texts}`;
  await run(user, `tasks update $task ${changes}`, "title status branch");
  await run(user, "tasks show $task --url $url", "title");
  await run(user, "tasks list -s|--status in-progress -b|--branch wo --limit 1000 --url $url", "total_count");
  for (const status of ["todo", "done", "complete", "open"])
    await run(user, `tasks list --status ${status}`, "total_count");
  await run(user, "tasks", "total_count");
  await run(user, "tasks show ffffffff");
}

export async function useScratchpad(user: User): Promise<void> {
  await run(user, "buffers set a - -d|--description Letters --url $url", "size", "a\nb\nc\n");
  await run(user, "buffers from-file b src/many.ts --start 1 --end 300 --url $url", "size");
  await run(user, "buffers from-symbol c total -f|--file src/cart.ts --line 9 --url $url", "size");
  await run(user, "buffers get a --url $url", "content");
  await run(user, "buffers peek a --start 1 --end 2 --url $url", "content");
  await run(user, "buffers peek b", "content.length");
  await run(user, "buffers list --url $url", "count");
  await run(user, "buffers delete a --url $url");
  await run(user, "buffers get a");
  await run(user, "vars set a [1] --url $url");
  await run(user, "vars get a --url $url", "value");
  await run(user, "vars list --url $url", "count");
  await run(user, "vars delete a --url $url");
  await run(user, "vars get a");
  await run(user, "results add c1 Why");
  await run(user, "results add c2 Why --finding A --finding B --suggest C --answer D --depth 1 --url $url");
  await run(
    user,
    "results list --url $url",
    "results.0.depth results.1.findings results.1.suggested_queries results.1.answer_if_complete results.1.depth",
  );
  for (const family of ["buffers", "vars", "results"]) await run(user, family, "count");
  await run(user, "results clear --url $url");
}

export async function useLifecycle(user: User): Promise<void> {
  await run(user, "status --url $url", "status");
  await run(user, "list", "total");
  await run(user, "list -a|--all", "total instances.0.status");
  await run(user, "doctor -p|--path $root");
  await run(user, "setup opencode --name code -p|--path $root", "client changed");
  await run(user, "setup opencode --name code --remove", "client changed");
  await run(user, "setup claude --instructions", "client changed instructions.changed");
  await run(user, "setup claude --instructions --remove", "client changed instructions.changed");
  await run(user, "logs", "lines.length");
  await run(user, "logs -n|--lines 2 --errors -p|--path $root", "lines.length");
  for (const flag of ["-f", "--follow"]) await whileRunning(user, `logs ${flag}`);
  await run(user, "checkouts list");
  await run(user, "stop -f|--force --timeout 60 -p|--path $root", "status");
  for (const flag of ["-f", "--foreground"]) await whileRunning(user, `start ${flag} --json`);

  await whileRunning(user, "serve -p 0 -b 127.0.0.1 --json", async ({ base_url }) => {
    user.known.url = base_url;
    await request(user, "GET /api/v1/health (serve)", undefined, "max_projects");
  });
  await whileRunning(user, "serve $root --port 0 --bind 127.0.0.1 --max-projects 2 --max-file-size 9999 --json");

  await run(user, "init --mode shared", "config.mode");
  const isGone = () =>
    fetch(user.known.url).then(
      () => false,
      () => true,
    );
  await run(user, "start", "status");
  user.readRuntime();
  await request(user, "POST /projects (token)", { project_root: "$root" }, "project_root");
  await request(user, "DELETE /projects/$project (token)", undefined, "remaining_projects");
  await vi.waitUntil(isGone, { timeout: 60_000 });
  await run(user, "init --mode project", "config.mode");
}

export async function useTeam(user: User): Promise<void> {
  const db = await PGlite.create({ extensions: { vector } });
  const server = new PGLiteSocketServer({ db, host: "127.0.0.1", port: 0, maxConnections: 20 });
  await server.start();
  try {
    user.project.git("remote", "add", "origin", "https://example.com/acme/shop.git");
    const DATABASE_URL = `postgres://postgres@${server.getServerConn()}/postgres?max=1`;
    Object.assign(user.env, { BRAIN_STORE: "postgres", DATABASE_URL });
    await run(user, "start --timeout 60", "status");
    user.readRuntime();
    user.env.BRAIN_TOKEN = user.known.token;
    await run(user, "index --wait");
    await run(user, "search refund --repository all", "results.length");
    await run(user, "query refund --repository all", "results.length");
    await request(user, "POST /query (token)", { query: "refund", repository: "all" }, "results.length");
    for (const store of ["postgres", "sqlite"]) await run(user, `migrate --to ${store} --url $url`, "to");
    await request(user, "POST /team/migrate (token)", { to: "postgres" }, "to");
    await run(user, "checkouts", "checkouts.length");
    user.known.checkout = (await run(user, "checkouts list --url $url", "checkouts.length")).checkouts?.[0]?.id;
    await request(user, "GET /team/checkouts (token)", undefined, "checkouts.length");
    await run(user, "checkouts prune --unused-days 1 --url $url", "checkouts.length");
    await run(user, "checkouts prune $checkout --dry-run", "checkouts.length");
    await request(user, "POST /team/prune (token)", { checkout: "$checkout", dry_run: true }, "checkouts.length");
    await request(user, "POST /team/prune (token)", { unused_days: 1 }, "checkouts.length");
    await request(user, "POST /shutdown (token)", { hand_over: false }, "status");
  } finally {
    await server.stop().then(() => db.close());
  }
}
