import { writeFileSync } from "node:fs";
import iconv from "iconv-lite";
import { afterEach, expect, test, vi } from "vitest";
import { configPathOf, loadConfiguration } from "../../../server/config/config.ts";
import { createFolder, createRepository } from "../../support/repository.ts";

afterEach(() => vi.unstubAllEnvs());

const projectWith = (config) => createRepository({ ".claude/doc-serve/config.json": config }, { git: false }).root;
const TEXT = '{\n  "chunk_size": 500,\n  "exclude_patterns": ["données/**"]\n}\n';

test.each([
  ["UTF-8 with a BOM", `\ufeff${TEXT}`],
  ["CRLF", TEXT.replaceAll("\n", "\r\n")],
  ["lone CR", TEXT.replaceAll("\n", "\r")],
  ["UTF-16LE with a BOM", iconv.encode(TEXT, "utf-16le", { addBOM: true })],
  ["UTF-16BE with a BOM", iconv.encode(TEXT, "utf-16be", { addBOM: true })],
  ["UTF-16LE without one", iconv.encode(TEXT, "utf-16le")],
  ["UTF-32", iconv.encode(TEXT, "utf-32le", { addBOM: true })],
])("reads config.json in %s", (_, bytes) => {
  expect(loadConfiguration(projectWith(bytes))).toMatchObject({
    settings: { chunk_size: 500, exclude_patterns: ["données/**"] },
    warnings: [],
  });
});

test("reads a legacy code page, and says that it guessed", () => {
  expect(loadConfiguration(projectWith(iconv.encode(TEXT, "windows-1252")))).toMatchObject({
    settings: { exclude_patterns: ["données/**"] },
    warnings: [expect.stringContaining("read as windows-1252")],
  });
});

test("opens an older tool's file, with a warning for an unknown key", () => {
  const old = {
    bind_host: "127.0.0.1",
    port: null,
    auto_port: true,
    port_range_start: 8000,
    port_range_end: 8100,
    project_root: "/old",
  };
  expect(loadConfiguration(projectWith(JSON.stringify({ ...old, chunksize: 512 })))).toMatchObject({
    settings: { port_range_start: 8000, chunk_size: 1000 },
    warnings: [expect.stringContaining('Did you mean "chunk_size"?')],
  });
});

test.each([
  ['{\n"port": 1,\n}', /not valid JSON.* on line 3/],
  ['{"openai_api_key": sk-secret}', /^(?!.*secret).*not valid JSON/],
  ['{\n"port": NaN\n}', /not valid JSON.* on line 2/],
  ['// Ours\n{"port": 1}', /Unexpected comment on line 1/],
  ['{\n"port": 1 // Ours\n}', /Unexpected comment on line 2/],
  ["[]", /must hold a JSON object/],
  ['{"port": "http"}', /"port" in .*config\.json is not valid/],
  [Buffer.from([0, 0, 1, 2, 0, 0, 0, 3]), /not a text file/],
])("names what is wrong with a file (%#)", (bytes, message) => {
  expect(() => loadConfiguration(projectWith(bytes))).toThrow(message);
});

test("flags win over the environment, that over the project, and that over the user", () => {
  vi.stubEnv("DOC_SERVE_HOME", createFolder());
  writeFileSync(configPathOf(null), '{"port": 1, "chunk_size": 200, "chunk_overlap": 1, "max_files": 1}');
  const root = projectWith('{"port": 2, "chunk_size": 300, "chunk_overlap": 2}');
  vi.stubEnv("BRAIN_PORT", "3");
  vi.stubEnv("BRAIN_CHUNK_SIZE", "400");
  expect(loadConfiguration(root, { port: 4 })).toMatchObject({
    settings: { port: 4, chunk_size: 400, chunk_overlap: 2, max_files: 1 },
    origins: {
      port: { source: "flag" },
      chunk_size: { source: "environment", place: "BRAIN_CHUNK_SIZE" },
      chunk_overlap: { source: "project", place: configPathOf(root) },
      max_files: { source: "user" },
    },
  });
});

test.each([
  ["OLLAMA_HOST", "0.0.0.0", "http://127.0.0.1:11434"],
  ["OLLAMA_HOST", ":8080", "http://127.0.0.1:8080"],
  ["OLLAMA_HOST", "https://models.example.com", "https://models.example.com"],
  ["OLLAMA_BASE_URL", "localhost:11434", "http://localhost:11434"],
])("%s=%s means %s", (variable, value, url) => {
  vi.stubEnv(variable, value);
  expect(loadConfiguration(null, { embedding_provider: "ollama" }).settings.ollama_base_url).toBe(url);
});

test("a saved database_url wins over an application's DATABASE_URL, and both are named", () => {
  vi.stubEnv("DOC_SERVE_HOME", createFolder());
  writeFileSync(configPathOf(null), JSON.stringify({ store: "postgres", database_url: "postgres://a:s3@team/brain" }));
  vi.stubEnv("DATABASE_URL", "postgres://a:s3@localhost/shop");
  const { settings, warnings } = loadConfiguration(null);
  expect(settings.database_url).toBe("postgres://a:s3@team/brain");
  expect(warnings).toEqual([expect.stringMatching(/\(team\/brain\).*\(localhost\/shop\)/)]);
});

test("a relative sslrootcert is found from the project", () => {
  const root = projectWith("{}");
  vi.stubEnv("DATABASE_URL", "postgres://db/brain?sslrootcert=ca.pem");
  expect(new URL(loadConfiguration(root).settings.database_url).searchParams.get("sslrootcert")).toBe(`${root}/ca.pem`);
});
