import { expect, it } from "vitest";
import { renderOverview } from "../../../server/render/symbols.ts";
import { explore } from "../../support/navigation.ts";

const FILES = {
  "src/feed.ts": "export function skipHttp2() {}\nexport function skip() {}\nskipHttp2();\n",
  "api/feed.go": "package api\n\ntype Feed struct {\n\tSkipHTTP2 bool\n}\n",
  "app/feed.php": "<?php\nfunction save($skip_http2) {}\n",
  "db/002.sql": "ALTER TABLE feeds ADD COLUMN skip_http2 bool;\nUPDATE feeds SET skip_http2 = false;\n",
  "deploy.yaml": "env:\n  SKIP_HTTP2: 1\n  SKIP: 1\n",
  "README.md": "Use `--skip-http2`.\n",
  "near.yaml": "no_skip_http2: skip http2\n",
  ...Object.fromEntries(["de", "en", "pt_BR", "fil"].map((id) => [`locales/${id}.json`, '{ "skip-http2": "x" }\n'])),
};

it("lists a name's other spellings by file, and folds the locales", async () => {
  const { get } = await explore(FILES);
  const reply = await get("/symbols/overview", { symbol: "skipHttp2" });
  expect(reply.spellings_truncated).toBeUndefined();
  expect(renderOverview(reply)).toContain(`Other spellings (6 files)
app/feed.php:2  skip_http2
db/002.sql:1,2  skip_http2
deploy.yaml:2  SKIP_HTTP2
locales/en.json:1  skip-http2  and 3 other locales
api/feed.go:4  SkipHTTP2
README.md:1  skip-http2`);

  const cut = await get("/symbols/overview", { symbol: "skipHttp2", limit: 2 });
  expect(cut).toMatchObject({ spellings: { length: 2 }, spellings_truncated: true });
  expect(renderOverview(cut)).toContain("Other spellings (2+ files)");
  expect(await get("/symbols/overview", { symbol: "skip" })).not.toHaveProperty("spellings");
  expect(await get("/symbols/overview", { symbol: "skipHttp2", parts: "source" })).not.toHaveProperty("spellings");
});

it("lists them for a name that no symbol has, or that several have", async () => {
  const { ask } = await explore({ ...FILES, "src/other.ts": "export function skipHttp2() {}\n" });
  const missing = await ask("/symbols/overview", { symbol: "skip-HTTP2" });
  expect(missing.status).toBe(404);
  expect(JSON.stringify(missing.body)).toContain("src/feed.ts:1,3  skipHttp2");
  const ambiguous = await ask("/symbols/overview", { symbol: "skipHttp2" });
  expect(ambiguous.status).toBe(400);
  expect(JSON.stringify(ambiguous.body)).toContain("db/002.sql:1,2  skip_http2");
});
