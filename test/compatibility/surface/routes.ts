import { vi } from "vitest";
import { pdfOf } from "../../support/documents.ts";
import type { User } from "./user.ts";

const HEADERS = {
  token: { authorization: "Bearer $token" },
  session: { "x-session-id": "$session" },
  "own client": { "x-brain-index-root": "1" },
  "foreign origin": { origin: "https://example.com" },
  "plain text": { "content-type": "text/plain" },
};

/** Sends a step such as `GET /health?project_id=$project (token)`, where the brackets name headers. */
export async function request(user: User, step: string, body?: unknown, pins = "") {
  const [, method, path, manner] = /^(\w+) (\S+)(?: \((.+)\))?$/.exec(step);
  const json = typeof body === "string" ? body : JSON.stringify(body);
  const headers = Object.entries({ "content-type": "application/json", ...HEADERS[manner] });
  const response = await fetch(user.known.url + user.fill(path), {
    method,
    redirect: "manual",
    body: json && user.fill(json),
    headers: headers.map(([name, value]) => [name, user.fill(value)]),
  });
  const reply = await (response.headers.get("content-type")?.includes("json") ? response.json() : response.text());
  const subject = json ? `${step} ${json}` : step;
  user.facts.add(subject, "status", response.status);
  user.facts.addShape(`${method} ${path.split("?")[0]} ${response.status}`, reply);
  user.pin(subject, reply, pins);
  return reply;
}

async function indexed(user: User, path: string, body: object): Promise<void> {
  await request(user, `POST ${path}`, body, "status");
  const status = () => fetch(`${user.known.url}/health/status`).then((response) => response.json());
  await vi.waitUntil(async () => !(await status()).indexing_in_progress, { timeout: 60_000 });
  user.pin(`POST ${path} ${JSON.stringify(body)}`, await status(), "total_documents");
}

export async function useSearchApi(user: User): Promise<void> {
  const get = (path: string, pins = "") => request(user, `GET ${path}`, undefined, pins);
  await get("/", "docs health");
  await get("/health", "status mode");
  await get("/health/?project_id=$project");
  await get("/health (foreign origin)");
  await get("/projects/$project/status", "project_root");
  await get("/projects/nowhere/status");
  await get("/nowhere");
  const document = await (await fetch(`${user.known.url}/openapi.json`)).json();
  for (const [path, methods] of Object.entries(document.paths)) {
    for (const method of Object.keys(methods)) user.facts.add("GET /openapi.json", "describes", `${method} ${path}`);
  }

  await request(user, "DELETE /index", undefined, "job_id status");
  await indexed(user, "/index/add", { folder_path: "src", supported_languages: ["csharp"], generate_summaries: false });
  await indexed(user, "/index", { folder_path: "src", include_patterns: ["*.ts"], exclude_patterns: ["many.ts"] });
  await indexed(user, "/index/", { folder_path: "src", include_code: false, chunk_size: 100_000, chunk_overlap: 0 });
  await indexed(user, "/index", {
    folder_path: "src",
    code_chunk_strategy: "text_based",
    chunk_size: 128,
    chunk_overlap: 0,
  });
  await request(user, "DELETE /index");
  await indexed(user, "/index", { folder_path: ".", recursive: false, force: true, project_id: "$project" });
  await indexed(user, "/index", { folder_path: "$root", code_chunk_strategy: "ast_aware", chunk_size: null });
  for (const folder_path of ["nowhere", "$home", undefined]) await request(user, "POST /index", { folder_path });
  await get("/health/status", "indexed_folders");
  await get("/query/count", "ready");

  const query = (body, pins = "") => request(user, "POST /query", body, pins);
  const plain = await query({ query: "refund goods" }, "results.length");
  const spelt = await query({ query: "refund goods", mode: "hybrid", alpha: 0.5, similarity_threshold: 0.7 });
  user.facts.add("POST /query", "has those defaults", JSON.stringify(plain.results) === JSON.stringify(spelt.results));
  for (const mode of ["hybrid", "bm25", "vector", "graph", "multi"]) {
    await query({ query: "Cart total round", mode, top_k: 50, similarity_threshold: 0, explain: true });
  }
  await query(
    { query: "refund", top_k: 1, alpha: 1, languages: null, unknown: 1, project_id: "$project" },
    "results.length",
  );
  await query({ query: "refund", languages: ["csharp"], alpha: 0, similarity_threshold: 1 }, "results.0.language");
  for (const type of ["doc", "code", "test"])
    await query({ query: "refund round", source_types: [type] }, "results.0.source_type");
  await query({ query: "total", file_paths: ["src/cart*"] }, "results.0.metadata.path");
  for (const body of [{ query: "$1000" }, { query: " " }, {}, { query: "a", top_k: 0 }, "{"]) await query(body);
  await query({ query: "a", project_id: "nowhere" });
  await request(user, "POST /query (plain text)", { query: "a" });
  user.known.nested = "[".repeat(100_000) + "]".repeat(100_000);
  await query("$nested");

  for (const step of ["GET /team/checkouts", "POST /shutdown", "POST /projects"]) await request(user, step);
  await request(user, "POST /projects (token)", { project_root: "$root", mode: "not shared" });
}

export async function useSessionApi(user: User): Promise<void> {
  const send = (method: string, path: string, body?, pins = "") =>
    request(user, `${method} /api/v1${path} (session)`, body, pins);
  const get = (path: string, pins = "") => send("GET", path, undefined, pins);
  const post = (path: string, body?, pins = "") => send("POST", path, body, pins);

  user.known.session = (await request(user, "POST /api/v1/sessions", { cwd: "$root" }, "project")).session_id;
  for (const cwd of ["$home", "$root/nowhere", undefined]) await request(user, "POST /api/v1/sessions", { cwd });
  for (const manner of ["", " (token)", " (own client)"]) await request(user, `GET /api/v1/structure${manner}`);
  await request(user, "GET /api/v1/structure?project_id=$project (token)");
  for (const path of ["/sessions", "/sessions/$session", "/sessions/nowhere", "/health", "/roots", "/nowhere"])
    await get(path);

  await read(get);
  await annotate(get, post);

  await post("/buffers", { name: "$200", content: "a\nb\n", description: "$1000" }, "size");
  await post("/buffers", { name: "a", content: "" }, "size");
  await post("/buffers/from-file", { name: "a", file: "src/cart.ts", start_line: 1, end_line: 2 }, "size");
  await post("/buffers/from-file", { name: "b", file: "src/many.ts" }, "size");
  await post("/buffers/from-symbol", { name: "a", symbol: "total", file: "src/cart.ts", line: 9 }, "size");
  await post("/buffers/from-symbol", { name: "a", symbol: "round" }, "size");
  await get("/buffers", "count");
  await get("/buffers/a", "content");
  await get("/buffers/b/peek", "content.length");
  await get("/buffers/b/peek?start=1&end=2", "content");
  await post("/vars", { name: "a", value: null });
  await post("/vars", { name: "a", value: { b: 1 } });
  await get("/vars", "count");
  await get("/vars/a", "value");
  for (const path of ["/buffers/a", "/vars/a"]) {
    await send("DELETE", path);
    await get(path);
  }
  await post("/subcall_results", { chunk_id: "a", query: "b" });
  await post("/subcall_results", {
    chunk_id: "a",
    query: "b",
    findings: ["c"],
    suggested_queries: ["d"],
    answer_if_complete: "e",
    depth: 1,
  });
  await get(
    "/subcall_results",
    "results.0.depth results.0.findings results.1.findings results.1.suggested_queries results.1.answer_if_complete results.1.depth",
  );
  await send("DELETE", "/subcall_results");

  const texts = { title: "$200", description: "$2000", notes: "$5000", project_id: "$project" };
  user.known.task = (await post("/tasks", { ...texts, planning_references: ["$500"] }, "status notes.length")).id;
  for (let count = 0; count < 20; count++) await post("/tasks", { title: "Ship" });
  await send(
    "PATCH",
    "/tasks/$task",
    { ...texts, status: "complete", branch: "$200", commit: "a".repeat(40) },
    "status commit",
  );
  await send("PATCH", "/tasks/$task", { title: "Unseen", if_version: "earlier" });
  await get("/tasks/$task", "status");
  await get("/tasks", "tasks.length");
  await get("/tasks?status=complete&branch=x&limit=1000", "total_count");
  await get("/tasks?status=open&limit=1", "tasks.length");
  await get("/tasks/ffffffff");
  await post("/tasks", {});

  await get("/history", "count");
  await get("/history?limit=1", "history.0.method history.0.path");
  await request(user, "GET /api/v1/history");
  await send("DELETE", "/sessions/$session");
  await get("/structure?depth=1");
}

async function read(get): Promise<void> {
  await get("/structure", "file_count");
  await get("/structure?depth=0&detail=3&path=src&budget=100000", "file_count detail");
  await get("/structure?detail=1&budget=50");
  await get("/peek?file=src/many.ts", "start_line end_line");
  await get("/peek?file=src/cart.ts&start=5&end=20", "start_line end_line");
  await get("/grep?pattern=spoke[0-9]", "matches.length matches.0.context_after.length");
  await get("/grep?pattern=spoke&max_matches=99999&context_lines=0", "matches.length");
  await get("/grep?pattern=Rounds", "total_matches");
  await get("/grep?pattern=Rounds&scope=code", "total_matches");
  await get("/grep?pattern=ROUND(&file=src&scope=all&ignore_case=true&fixed=true&max_matches=1", "total_matches");
  await get("/grep?pattern=wheel\\(&context_lines=999", "matches.0.context_before.length");
  await get("/chunk_indices?file=src/many.ts", "chunk_size overlap");
  await get("/chunk_indices?file=src/many.ts&size=900&overlap=0", "chunk_size overlap");
  await get("/symbols", "count");
  await get("/symbols?limit=0", "count");
  await get("/symbols?kind=fn&file=src/many.ts&limit=99999", "count");
  await get("/symbols?kind=class&path=src", "count");
  const kinds =
    "function method class struct enum trait interface constant variable type module const var let mod func";
  for (const kind of kinds.split(" ")) await get(`/symbols?kind=${kind}&file=src/cart.ts`);
  await get("/symbols/search?q=spoke", "count");
  await get("/symbols/search?q=t&kind=method&file=src/cart.ts&limit=1", "count symbols.0.name");

  const total = "total&file=src/cart.ts&line=9";
  await get(`/symbols/implementation?symbol=${total}`, "line");
  await get("/symbols/implementation?symbol=Refund", "namespace");
  await get(`/symbols/variables?function=${total}`, "variables.0.name");
  await get("/symbols/variables?function=round", "count");
  for (const [route, crowded] of Object.entries({ callers: "hub", callees: "wheel", tests: "round" })) {
    await get(`/symbols/${route}?symbol=${total}`, "symbol.line");
    for (const limit of ["", "&limit=2", "&limit=99999"])
      await get(`/symbols/${route}?symbol=${crowded}${limit}`, "count truncated");
  }
  await get("/symbols/callers?symbol=round");
  await get("/symbols/callers?symbol=round&excluded=true", "excluded.length");
  for (const name of [total, "Cart", "round&format=json"]) await get(`/symbols/overview?symbol=${name}`, "line");
  for (const limit of ["", "&limit=2", "&limit=99999"])
    await get(`/symbols/overview?symbol=hub${limit}`, "callers.length");
  await get(`/impact?symbol=${total}&depth=1`, "nodes.0.line");
  for (const limit of ["", "&limit=2"]) await get(`/impact?symbol=hub${limit}`, "nodes.length truncated");
  for (const query of ["", "?base=HEAD", "?file=src/cart.ts&limit=99999", "?symbol=round&format=mermaid"])
    await get(`/impact${query}`);
  await get("/map", "topic");
  await get("/map?topic=cart&format=json", "topic");
  for (const path of ["/symbols/overview?symbol=wheel&", "/impact?symbol=hub&", "/map?"]) {
    for (const budget of ["", "&budget=200", "&budget=200000"]) await get(`${path}format=text${budget}`);
  }
  for (const route of ["implementation", "callers", "callees", "tests", "overview"]) {
    for (const query of ["", "?symbol=nowhere"]) await get(`/symbols/${route}${query}`);
  }
  for (const path of ["/peek", "/peek?file=nowhere", "/grep?pattern=(", "/symbols?kind=nonsense"]) await get(path);
}

async function annotate(get, post): Promise<void> {
  const total = { symbol: "total", file: "src/cart.ts", line: 3 };
  const subjects = [
    ["/structure", { file: "src/many.ts" }],
    ["/symbols", total],
    ["/symbols", { symbol: "hub" }],
    ["/notes", total],
    ["/notes", { target: "src/many.ts::hub" }],
    ["/notes", { target: "src/many.ts" }],
  ];
  for (const [family, subject] of subjects) {
    await post(`${family}/define`, { ...subject, definition: "First" }, "file symbol");
    await post(`${family}/define`, { ...subject, definition: "Again" });
    await post(`${family}/redefine`, { ...subject, definition: "$10000" }, "file symbol");
    await post(`${family}/undefine`, subject, "file symbol");
  }
  await post("/structure/define", { file: "nowhere", definition: "A" });
  const marks = "documentation ignore test config generated custom doc docs tests configuration gen nonsense";
  for (const mark of marks.split(" ")) await post("/structure/mark", { file: "src/Till.cs", mark });
  await post("/structure/unmark", { file: "src/Till.cs", mark: "ignore" }, "file");
  await post("/structure/unmark", { file: "src/Till.cs" }, "file");
  const { version } = await post("/notes/redefine", { ...total, definition: "Seen", if_version: "none" }, "version");
  await post("/notes/redefine", { ...total, definition: "Unseen", if_version: "none" });
  await get("/notes/history?symbol=total&file=src/cart.ts&line=3", "versions.0.text");
  await post("/notes/restore", { ...total, version }, "file symbol");
  await post("/notes/undefine", { ...total, if_version: version }, "replaced");
  await get("/notes", "count");
  await get("/notes?file=src&q=rounds&state=current&order=useful&limit=1", "count total_count");
  for (const state of ["outdated", "absent", "removed"]) await get(`/notes?state=${state}&order=path&limit=10000`);
  await post("/annotations/save", undefined, "saved.symbol_definitions");
  await post("/annotations/load", undefined, "loaded.symbol_definitions");
}

/** Shows what replies gain once code changes under its notes, and from a document with pages. */
export async function changeCode(user: User): Promise<void> {
  const before = user.project.read("src/cart.ts");
  user.project.write("src/cart.ts", before.replace("return Math.round(amount);", "return Number(amount.toFixed(2));"));
  user.project.write("docs/refunds-0.md", "# Gone\n");
  user.project.write("docs/manual.pdf", pdfOf(["Warranty claims"]));
  for (const path of ["/symbols/implementation?symbol=round", "/symbols/overview?symbol=round", "/impact"]) {
    await request(user, `GET /api/v1${path} (token)`);
  }
  await request(user, "POST /query", { query: "warranty" }, "results.0.metadata.page");
}

/** Last, since 200 notes would crowd the other replies. */
export async function fillNotes(user: User): Promise<void> {
  for (let n = 0; n <= 200; n++) {
    user.known.n = String(n);
    await request(user, "POST /api/v1/symbols/define (token)", { symbol: "spoke$n", definition: "Turns" });
  }
  await request(user, "GET /api/v1/notes (token)", undefined, "count");
}

/** Shows what replies gain in an application. */
export async function useLinks(user: User): Promise<void> {
  user.project.write(
    "web/server.js",
    'const app = express();\napp.post("/eggs", auth, layEgg);\nfunction layEgg() {}\n',
  );
  user.project.write(
    "web/client.js",
    'export const order = () => fetch("/eggs", { method: "POST" }) && t("lay_egg");\n',
  );
  for (const locale of ["en", "de"]) user.project.write(`web/locales/${locale}.json`, '{ "lay_egg": "Egg" }\n');
  const overviews = ["layEgg", "order", "lay_egg"].map((name) => `/symbols/overview?symbol=${name}`);
  for (const path of [...overviews, "/routes", "/routes?request=/eggs", "/trace?from=order&to=layEgg"]) {
    await request(user, `GET /api/v1${path} (token)`);
  }
  await request(user, "GET /api/v1/impact?check=true (token)");
  await request(user, "POST /api/v1/remarks (token)", { file: "web/server.js", conversation: "one", wait_ms: 600_000 });
  user.project.write("web/node_modules/hen/package.json", '{ "version": "1.0.0" }\n');
  user.project.write("web/node_modules/hen/index.d.ts", "export function cluck(): void;\n");
  user.project.write("web/hen.js", 'import { cluck } from "hen";\ncluck();\n');
  await request(user, "GET /api/v1/symbols/overview?symbol=hen.cluck (token)");
}
