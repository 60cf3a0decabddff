import { cpSync, mkdirSync, realpathSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import type { OverviewReply } from "../../../server/protocol/relations.ts";
import { renderOverview } from "../../../server/render/symbols.ts";
import { explore } from "../../support/navigation.ts";
import { createRepository, type Files } from "../../support/repository.ts";

const SITE = ".venv/lib/python3.12/site-packages";

afterEach(() => vi.unstubAllEnvs());

async function project(files: Files) {
  const session = await explore({ ".gitignore": "node_modules\n.venv\nprivate\n", ...files });
  const symbol = (name: string, more = {}): Promise<OverviewReply> =>
    session.get("/symbols/overview", { symbol: name, ...more });
  return {
    ...session,
    symbol,
    /** The package, the declaration's first line and the uses. */
    async summary(name: string, more = {}): Promise<string> {
      const { package: from, source, callers, references } = await symbol(name, more);
      const uses = [...callers, ...references].map(
        ({ file, line, confidence }) => `${file}:${line}${confidence === "possible" ? "?" : ""}`,
      );
      return [`${from?.name} ${from?.version}`, source.split("\n")[0], uses.join(" ")].join(" | ");
    },
    async refusal(name: string): Promise<string> {
      const { status, body } = await session.ask("/symbols/overview", { symbol: name });
      expect(status, JSON.stringify(body)).not.toBe(200);
      return JSON.stringify(body);
    },
    link(path: string, target: string): void {
      mkdirSync(dirname(session.repository.path(path)), { recursive: true });
      symlinkSync(target, session.repository.path(path));
    },
  };
}

function manifest(version: string, fields = {}): string {
  return JSON.stringify({ version, ...fields });
}

describe("node_modules", () => {
  it("follows a real package's exports, and keeps it out of the index", async () => {
    const { repository, symbol, get } = await project({
      "a.ts": 'import { z } from "zod";\nexport const user = z.object({ name: z.string().min(1) });\n',
      "b.ts": 'import { object as shape } from "zod";\nshape({});\nfunction f(shape: () => void) { shape(); }\n',
    });
    cpSync(realpathSync("node_modules/zod"), repository.path("node_modules/zod"), {
      recursive: true,
      filter: (path) => !/\.c?js$|[/\\]src$/.test(path),
    });
    const { version } = JSON.parse(repository.read("node_modules/zod/package.json"));
    const reply = await symbol("z.object");
    expect(reply).toMatchObject({
      package: { name: "zod", version },
      callers: [
        { file: "a.ts", line: 2 },
        { file: "b.ts", line: 2 },
      ],
    });
    expect(reply.source).toMatch(/^export declare function object</);
    expect(renderOverview(reply)).toContain(`From the installed package zod ${version}`);
    expect(renderOverview(reply)).not.toContain("No test");
    expect(await symbol("min")).toMatchObject({ kind: "method", callers: [{ file: "a.ts", confidence: "resolved" }] });
    expect(await get("/symbols/search", { q: "ZodString" })).toMatchObject({ count: 0 });
  });

  it("reads pnpm's links, @types, plain JavaScript and a workspace's own version", async () => {
    const store = "node_modules/.pnpm/query@5/node_modules";
    const { summary, link, refusal, symbol } = await project({
      "a.ts":
        'import { Client } from "query";\nimport View, { useState } from "view";\nnew Client();\nuseState();\nView.useState();\n',
      "b.js": 'const pad = require("pad");\npad("a");\n',
      "old/c.js": 'const pad = require("pad");\npad("b");\n',
      [`${store}/query/package.json`]: manifest("5.0.0", { exports: { ".": { import: "./dist/main.js" } } }),
      [`${store}/query/dist/main.d.ts`]: 'export * from "./main.js";\nexport * from "core";\n',
      "node_modules/.pnpm/core@6/node_modules/core/package.json": manifest("6.0.0"),
      "node_modules/.pnpm/core@6/node_modules/core/index.d.ts": "declare class C {}\nexport { C as Client };\n",
      "node_modules/view/index.js": "exports.useState = function () {};\n",
      "node_modules/@types/view/package.json": manifest("18.1.0"),
      "node_modules/@types/view/index.d.ts":
        "export = View;\ndeclare namespace View {\n  function useState(): void;\n  function useState(a: 1): void;\n}\n",
      "node_modules/pad/package.json": manifest("2.0.0"),
      "node_modules/pad/index.js": 'module.exports = function pad() {\n  const password = "hunter2-Xk39fjq";\n};\n',
      "old/node_modules/pad/package.json": manifest("1.0.0"),
      "old/node_modules/pad/index.js": "module.exports = function old() {};\n",
    });
    link("node_modules/query", ".pnpm/query@5/node_modules/query");
    link(`${store}/core`, "../../core@6/node_modules/core");
    expect(await summary("Client")).toBe("core 6.0.0 | declare class C {} | a.ts:3");
    expect(await summary("useState")).toBe("@types/view 18.1.0 | function useState(): void; | a.ts:4 a.ts:5");
    expect(await symbol("useState")).toMatchObject({ other_definitions: [{ line: 4 }] });
    expect(await refusal("pad")).toMatch(/ambiguous.*pad 2\.0\.0 {2}b\.js:1.*pad 1\.0\.0 {2}old\/c\.js:1/);
    expect(await summary("pad", { file: "b.js" })).toBe("pad 2.0.0 | module.exports = function pad() { | b.js:2");
    expect(JSON.stringify(await symbol("pad", { file: "b.js" }))).not.toContain("hunter2");
  });

  it("puts the project's symbol first, and says where a missing package is imported", async () => {
    const { symbol, summary, refusal } = await project({
      "a.ts": 'import { parse, Schema } from "yaml";\nimport { useQuery } from "@tan/query";\nparse(new Schema());\n',
      "b.ts": "export function parse() {}\nexport function schema() {}\n",
      "node_modules/yaml/index.d.ts":
        "export function parse(): void;\nexport class Schema {}\nexport class Unused {}\n",
    });
    expect(await symbol("parse")).toMatchObject({
      file: "b.ts",
      warnings: [expect.stringContaining("Ask for 'yaml.parse'")],
    });
    expect(await summary("yaml.parse")).toBe("yaml null | export function parse(): void; | a.ts:3");
    expect(await summary("Schema")).toBe("yaml null | export class Schema {} | a.ts:3");
    expect(await refusal("useQuery")).toMatch(
      /imported from @tan\/query, which was not found in node_modules.*See a\.ts:2/,
    );
    expect(await refusal("Unused")).not.toContain("yaml");
  });

  it("is not led out of a package", async () => {
    const source = "export function take() { return 'outside'; }\n";
    const outside = createRepository({ "index.js": source, "node_modules/far/index.js": source }, { git: false });
    const names = ["fine", "types", "main", "exports", "onward", "file", "folder", "far", "inside", "hidden"];
    const { refusal, summary, link } = await project({
      "a.js": [
        ...names.map((name) => `import { take as ${name} } from "${name}";`),
        'import { take as dots } from "fine/../../private";',
      ].join("\n"),
      "sub/b.js": 'import { take as linked } from "far";\n',
      "private/index.js": source,
      "private/index.d.ts": source,
      "node_modules/fine/index.js": source,
      "node_modules/types/package.json": manifest("1.0.0", { types: "../../private/index.d.ts" }),
      "node_modules/main/package.json": manifest("1.0.0", {
        main: "..\\..\\private",
        module: outside.path("index.js"),
      }),
      "node_modules/exports/package.json": manifest("1.0.0", { exports: "./../../private/index.js" }),
      "node_modules/onward/index.js": 'export * from "../../private/index.js";\n',
      "node_modules/folder/package.json": manifest("1.0.0", { main: "lib/index.js" }),
      "node_modules/hidden/package.json": manifest("1.0.0", { main: ".env.js" }),
      "node_modules/hidden/.env.js": source,
    });
    link("node_modules/file/index.js", outside.path("index.js"));
    link("node_modules/folder/lib", outside.root);
    link("node_modules/far", outside.path("node_modules/far"));
    link("node_modules/inside", "../private");
    link("sub/node_modules", outside.path("node_modules"));
    expect(await summary("fine")).toContain("outside");
    for (const name of [...names.slice(1), "dots", "linked"])
      expect(await refusal(name), name).toContain("is imported from");
  });
});

describe("a virtual environment", () => {
  it("finds functions, inherited methods and the distribution", async () => {
    const { summary, refusal, symbol } = await project({
      "a.py":
        "import web as w\nfrom space.short import fetch\nw.get(1)\nsession = w.Session()\nsession.close()\nfetch()\ndef f(other):\n    other.close()\n",
      "b.py": "from web import get\nget(2)\nfile.close()\n",
      "c.py": "file.close()\n",
      ".venv/pyvenv.cfg": "",
      [`${SITE}/Py_Web-2.1.dist-info/RECORD`]: "web/__init__.py,,\r\nweb/api.py,,\r\nweb/base.py,,\r\n",
      [`${SITE}/web/__init__.py`]: "from web.a import *\nfrom web.b import *\nfrom .api import *\n",
      [`${SITE}/web/a.py`]: "a = 1\n",
      [`${SITE}/web/b.py`]: "b = 1\n",
      [`${SITE}/web/api.py`]:
        "from . import base\n@overload\ndef get(a: int): ...\ndef get(url):\n    pass\nclass Session(base.Base):\n    pass\n",
      [`${SITE}/web/base.py`]: "class Base:\n    def close(self):\n        pass\n",
      [`${SITE}/space/short.py`]: "def fetch():\n    pass\n",
    });
    expect(await symbol("web.get")).not.toHaveProperty("warnings");
    expect(await summary("web.get")).toBe("Py_Web 2.1 | def get(url): | a.py:3 b.py:2");
    expect(await summary("Session.close")).toBe("Py_Web 2.1 | def close(self): | a.py:5 a.py:8? b.py:3?");
    expect(await summary("fetch")).toBe("space null | def fetch(): | a.py:6");
    expect(await refusal("w.nothing")).toContain("no declaration of it was found there");
  });

  it("follows no link, .pth file or pyvenv.cfg, but the user's VIRTUAL_ENV", async () => {
    const site = "lib/python3.12/site-packages";
    const outside = createRepository(
      { "pyvenv.cfg": "", [`${site}/far.py`]: "def take():\n    pass\n" },
      { git: false },
    );
    const { refusal, summary, link, repository } = await project({
      "a.py": "import far, linked, climber\n",
      "sub/b.py": "import far as other\n",
      ".venv/pyvenv.cfg": `home = ${outside.path("bin")}\ninclude-system-site-packages = true\n`,
      [`${SITE}/far.pth`]: outside.path(site),
      [`${SITE}/climber.py`]: "from .....private.own import take\n",
      "private/own.py": "def take():\n    pass\n",
    });
    link(`${SITE}/linked.py`, outside.path(`${site}/far.py`));
    link("sub/.venv", outside.root);
    for (const name of ["far", "linked", "climber", "other"])
      expect(await refusal(`${name}.take`)).toContain("is imported from");
    repository.remove(".venv");
    vi.stubEnv("VIRTUAL_ENV", outside.root);
    expect(await summary("far.take")).toBe("far null | def take(): | ");
  });
});

describe("Go's module cache", () => {
  const source = (name: string): string => `package ${name}\n\nfunc Take() {}\n`;

  it("takes the version in go.mod, and finds methods in any file", async () => {
    const chi = "github.com/!go/chi/v5@v5.1.0";
    const cache = createRepository(
      {
        "github.com/!go/chi/v5@v5.2.0/chi.go": "package chi\n\nfunc NewRouter(newer int) {}\n",
        [`${chi}/chi.go`]:
          "package chi\n\nfunc NewRouter() *Mux { return nil }\n\ntype Router interface {\n\tGet(path string)\n}\n",
        [`${chi}/mux.go`]: "package chi\n\ntype Mux struct{}\n",
        [`${chi}/get.go`]: "package chi\n\nfunc (m *Mux) Get(path string) {}\n",
        "x.org/fork@v1.1.0/sub/a.go": source("sub"),
      },
      { git: false },
    );
    vi.stubEnv("GOMODCACHE", cache.root);
    const { summary } = await project({
      "go.mod":
        "module app\r\n\r\nrequire (\r\n\tgithub.com/Go/chi/v5 v5.1.0 // indirect\r\n)\r\nrequire x.org/old v1.0.0\r\nreplace x.org/old => x.org/fork v1.1.0\r\n",
      "a.go":
        'package app\n\nimport (\n\t"github.com/Go/chi/v5"\n\t"x.org/old/sub"\n)\n\nfunc a(r chi.Router) {\n\tr.Get("/")\n\tm := chi.NewRouter()\n\tm.Get("/")\n\tsub.Take()\n}\n',
    });
    expect(await summary("chi.NewRouter")).toBe(
      "github.com/Go/chi/v5 v5.1.0 | func NewRouter() *Mux { return nil } | a.go:10",
    );
    expect(await summary("Router.Get")).toBe("github.com/Go/chi/v5 v5.1.0 | Get(path string) | a.go:9 a.go:11?");
    expect(await summary("Mux.Get")).toBe(
      "github.com/Go/chi/v5 v5.1.0 | func (m *Mux) Get(path string) {} | a.go:11 a.go:9?",
    );
    expect(await summary("sub.Take")).toBe("x.org/fork v1.1.0 | func Take() {} | a.go:12");
  });

  it("is not left by a replacement, a module's name or a version", async () => {
    const home = createRepository(
      { "mod/x.org/ok@v1.0.0/a.go": source("ok"), "own@v1.0.0/a.go": source("own"), "own/a.go": source("own") },
      { git: false },
    );
    vi.stubEnv("GOMODCACHE", home.path("mod"));
    const imports = { ok: "ok", folder: "folder", named: "named", version: "version", dots: "ok/../../../own" };
    const { refusal, summary } = await project({
      "go.mod": `module app\nrequire (\nx.org/ok v1.0.0\nx.org/folder v1.0.0\nx.org/named v1.0.0\nx.org/version v1/../../../own\n)\nreplace x.org/folder => ${home.path("own")}\nreplace x.org/named => ../own v1.0.0\n`,
      "a.go": `package app\n${Object.entries(imports)
        .map(([name, path]) => `import ${name} "x.org/${path}"\nvar _ = ${name}.Take\n`)
        .join("")}`,
    });
    expect(await summary("ok.Take")).toContain("func Take");
    for (const name of Object.keys(imports).slice(1))
      expect(await refusal(`${name}.Take`)).toContain("not found in Go's module cache");
  });
});

describe("Cargo's registry", () => {
  const registry = "registry/src/index-1";
  const locked = (name: string, version: string, source = "registry+x"): string =>
    `[[package]]\nname = "${name}"\nversion = "${version}"\nsource = "${source}"\n`;

  it("takes the version that Cargo.lock gives the crate, and follows `pub use`", async () => {
    const home = createRepository(
      {
        [`${registry}/my-json-1.0.0/src/lib.rs`]: "pub fn from_str(older: u8) {}\n",
        [`${registry}/my-json-2.0.0/src/lib.rs`]: "pub use crate::de::from_str;\npub use base::*;\nmod de;\n",
        [`${registry}/my-json-2.0.0/src/de.rs`]: "pub fn from_str(s: &str) {}\n",
        [`${registry}/my-json-2.0.0/src/macros.rs`]: "macro_rules! json {\n    () => {};\n}\n",
        [`${registry}/base-0.1.0/Cargo.toml`]: '[lib]\npath = "base.rs"\n',
        [`${registry}/base-0.1.0/base.rs`]:
          "pub struct Value;\nimpl Value {\n    pub fn new() -> Self { Value }\n    pub fn get(&self) {}\n}\n",
      },
      { git: false },
    );
    vi.stubEnv("CARGO_HOME", home.root);
    const { summary } = await project({
      "Cargo.toml": '[package]\nname = "app"\n',
      "Cargo.lock": `[[package]]\nname = "app"\nversion = "0.1.0"\ndependencies = [\n "my-json 2.0.0",\n]\n${locked("base", "0.1.0")}${locked("my-json", "1.0.0")}${locked("my-json", "2.0.0")}`,
      "src/main.rs":
        'use my_json::Value;\nfn main() {\n    my_json::from_str("");\n    let value = Value::new();\n    value.get();\n    my_json::json!();\n}\n',
    });
    expect(await summary("my_json::from_str")).toBe("my-json 2.0.0 | pub fn from_str(s: &str) {} | src/main.rs:3");
    expect(await summary("my_json::json!")).toBe("my-json 2.0.0 | macro_rules! json { | src/main.rs:6");
    expect(await summary("Value::get")).toBe("base 0.1.0 | pub fn get(&self) {} | src/main.rs:5");
  });

  it("is not left by a version, a library's path or a module's", async () => {
    const source = "pub fn take() {}\n";
    const home = createRepository(
      {
        "own/src/lib.rs": source,
        [`${registry}/ok-1.0.0/src/lib.rs`]: source,
        [`${registry}/git-1.0.0/src/lib.rs`]: source,
        [`${registry}/path-1.0.0/Cargo.toml`]: '[lib]\npath = "../../../../own/src/lib.rs"\n',
        [`${registry}/up-1.0.0/src/lib.rs`]: "pub use super::super::super::super::super::own::src::take;\n",
      },
      { git: false },
    );
    vi.stubEnv("CARGO_HOME", home.root);
    const names = ["ok", "git", "path", "up", "version"];
    const { refusal, summary } = await project({
      "Cargo.lock": [
        ...["ok", "path", "up"].map((name) => locked(name, "1.0.0")),
        locked("git", "1.0.0", "git+x"),
        locked("version", "1/../../../../own"),
      ].join(""),
      "src/main.rs": `fn main() {\n${names.map((name) => `${name}::take();\n`).join("")}}\n`,
    });
    expect(await summary("ok::take")).toContain("pub fn take");
    for (const name of names.slice(1)) expect(await refusal(`${name}::take`)).toContain("is imported from");
  });
});
