import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { unsavedMarkerOf } from "../../../../server/platform/paths.ts";
import { ANNOTATIONS, functionText, openMemory } from "../../../support/memory.ts";
import { createFolder, createRepository, type Files } from "../../../support/repository.ts";

const CODE = { "a.ts": functionText("total"), "b.ts": functionText("weight", "mass"), "c.ts": "export const c = 1;\n" };

function open(files: Files = {}) {
  const repo = createRepository({ ...CODE, ...files });
  const saved = () => JSON.parse(repo.read(ANNOTATIONS));
  const edit = (changes: object) => repo.write(ANNOTATIONS, JSON.stringify({ ...saved(), ...changes }));
  return { repo, memory: openMemory(repo.root), saved, edit };
}

describe("saving", () => {
  it("writes sorted keys, only when something changed, and clears the marker", async () => {
    const { repo, memory, saved } = open();
    expect(await memory.save()).toMatchObject({ ok: true, written: false });
    expect(repo.git("status", "--porcelain")).toBe("");
    for (const target of ["b.ts", "a.ts", "total"]) await memory.note(target, `On ${target}`);
    await memory.mark("c.ts", "tests");
    expect(existsSync(unsavedMarkerOf(repo.root))).toBe(true);
    await memory.save();
    expect(existsSync(unsavedMarkerOf(repo.root))).toBe(false);
    expect(Object.keys(saved().file_definitions)).toEqual(["a.ts", "b.ts"]);
    expect(saved()).toMatchObject({
      file_marks: { "c.ts": ["test"] },
      symbol_definitions: { "a.ts::total": "On total" },
    });

    const { ino } = statSync(repo.path(ANNOTATIONS));
    repo.write("a.ts", `${CODE["a.ts"].replace("100", "10")}\n`);
    expect(await memory.save()).toMatchObject({ written: false });
    expect(statSync(repo.path(ANNOTATIONS)).ino).toBe(ino);
    expect(readdirSync(repo.path(".coderlm"))).toEqual(["annotations.json"]);
  });

  it("moves a key with its code", async () => {
    const { repo, memory, saved } = open();
    await memory.note("total", "Adds up");
    await memory.save();
    repo.write("a.ts", functionText("sum"));
    await memory.notes();
    expect(existsSync(unsavedMarkerOf(repo.root))).toBe(true);
    await memory.save();
    expect(saved().symbol_definitions).toEqual({ "a.ts::sum": "Adds up" });
  });

  it("keeps another tool's file as it is, and its unknown keys, absent code and line endings when it must write", async () => {
    const text =
      '{\r\n"file_definitions": {"gone.ts": "Old", "a.ts": "A"},\r\n"file_marks": {"a.ts": ["Legacy"]},\r\n"mine": [1]}';
    const { repo, memory, saved } = open({ [ANNOTATIONS]: text });
    expect(await memory.ok("POST", "/annotations/load")).toMatchObject({
      loaded: { file_definitions: 2, file_marks: 1, symbol_definitions: 0 },
    });
    await memory.save();
    expect(repo.read(ANNOTATIONS)).toBe(text);
    await memory.note("b.ts", "B");
    await memory.save();
    expect(saved()).toMatchObject({
      mine: [1],
      file_definitions: { "gone.ts": "Old" },
      file_marks: { "a.ts": ["legacy"] },
    });
    expect(repo.read(ANNOTATIONS)).not.toMatch(/[^\r]\n/);
  });
});

describe("merging", () => {
  it("lets a change or deletion on one side win, and keeps both texts of a conflict", async () => {
    const { memory, saved, edit } = open();
    for (const target of ["a.ts", "b.ts", "c.ts", "total", "weight"]) await memory.note(target, "Base");
    await memory.mark("a.ts", "test");
    await memory.save();
    await memory.note("a.ts", "Ours");
    await memory.note("weight", "Ours");
    await memory.ok("POST", "/notes/undefine", { target: "c.ts" });
    await memory.mark("a.ts", "config");
    edit({
      file_definitions: { "a.ts": "Theirs", "b.ts": "Theirs", "c.ts": "Base" },
      symbol_definitions: { "c.ts::c": "New" },
      file_marks: { "a.ts": ["custom"] },
    });
    await memory.save();
    expect(saved().file_definitions).toEqual({ "a.ts": "Ours\nTheirs", "b.ts": "Theirs" });
    expect(saved().symbol_definitions).toEqual({ "b.ts::weight": "Ours", "c.ts::c": "New" });
    expect(saved().file_marks).toEqual({ "a.ts": ["config", "custom"] });
    expect(await memory.notes("?state=removed")).toEqual({ "a.ts::total": "removed: Base", "c.ts": "removed: Base" });
  });

  it("gives a clone the notes, flagged where the code has changed since", async () => {
    const { repo, memory } = open();
    await memory.note("total", "Adds up");
    await memory.note("weight", "Kilos");
    await memory.save();
    const clone = open({
      [ANNOTATIONS]: repo.read(ANNOTATIONS),
      "a.ts": "export function total() {}",
      "b.ts": "",
      "d.ts": CODE["b.ts"],
    });
    expect(await clone.memory.notes()).toEqual({ "a.ts::total": "outdated: Adds up", "d.ts::weight": "Kilos" });
  });

  it("joins our edit with a teammate's rename", async () => {
    const { repo, memory, saved, edit } = open();
    await memory.note("total", "Adds up");
    await memory.save();
    await memory.note("total", "Adds up, in cents");
    repo.write("a.ts", functionText("sum"));
    edit({
      symbol_definitions: { "a.ts::sum": "Adds up" },
      fingerprints: { "a.ts::sum": saved().fingerprints["a.ts::total"] },
    });
    expect(await memory.notes()).toEqual({ "a.ts::sum": "Adds up, in cents" });
  });

  it("shows each branch its own notes", async () => {
    const { repo, memory } = open();
    await memory.note("a.ts", "On main");
    await memory.save();
    repo.commit();
    repo.git("switch", "-c", "feature");
    await memory.note("a.ts", "On feature");
    await memory.note("b.ts", "Only here");
    await memory.save();
    repo.commit();
    repo.git("switch", "main");
    expect(await memory.notes()).toEqual({ "a.ts": "On main" });
    expect(await memory.save()).toMatchObject({ written: false });
    repo.git("switch", "feature");
    expect(await memory.notes()).toEqual({ "a.ts": "On feature", "b.ts": "Only here" });
    expect(await memory.save()).toMatchObject({ written: false });
  });

  it("takes a missing file for no deletion, nor the file that comes after it", async () => {
    const { repo, memory } = open();
    await memory.note("a.ts", "Ours");
    await memory.save();
    repo.remove(".coderlm");
    expect(await memory.notes()).toEqual({ "a.ts": "Ours" });
    repo.write(ANNOTATIONS, '{"file_definitions": {"b.ts": "Theirs"}}');
    expect(await memory.notes()).toEqual({ "a.ts": "Ours", "b.ts": "Theirs" });
  });

  it("takes a text without a fingerprint to be about the code as it is now", async () => {
    const { memory, edit } = open({ [ANNOTATIONS]: "{}" });
    for (const text of ["First", "Second"]) {
      edit({ file_definitions: { "a.ts": text } });
      expect(await memory.notes()).toEqual({ "a.ts": text });
    }
  });

  it("makes one note of two keys for one symbol", async () => {
    const symbol_definitions = { "j.ts::run": "Bare", "j.ts::Job.run": "Qualified" };
    const { memory } = open({
      "j.ts": "class Job { run() {} }",
      [ANNOTATIONS]: JSON.stringify({ symbol_definitions }),
    });
    expect(await memory.notes()).toEqual({ "j.ts::run": "Bare\nQualified" });
  });
});

describe("a file that cannot be trusted", () => {
  it("is reported and never overwritten, and saving resumes once it is mended", async () => {
    const { repo, memory, saved } = open();
    await memory.note("a.ts", "Ours");
    const damaged = {
      "conflict markers (line 2)": '{\n<<<<<<< HEAD\n"a": 1\n=======\n>>>>>>> other\n}',
      "not valid JSON": '{"file_definitions": {',
      "is empty": "",
      "not a JSON object": "[]",
      '"file_marks" that is not an object': '{"file_marks": []}',
      'not text at "a.ts"': '{"file_definitions": {"a.ts": 1}}',
      "not file::name": '{"symbol_definitions": {"total": "x"}}',
      'the key "a.ts" twice': '{"file_definitions": {"a.ts": "One", "a.ts": "Two"}}',
      "is not text": "\0\0\0\x01\x02\0\0\0",
    };
    for (const [problem, text] of Object.entries(damaged)) {
      repo.write(ANNOTATIONS, text);
      expect(await memory.call("POST", "/annotations/save")).toMatchObject({
        status: 409,
        body: { error: expect.stringContaining(problem) },
      });
      expect(await memory.ok("GET", "/notes")).toMatchObject({
        count: 1,
        warnings: [expect.stringContaining(problem)],
      });
      expect(repo.read(ANNOTATIONS)).toBe(text);
    }
    expect((await memory.app.get("/health")).body.status).toBe("degraded");
    repo.write(ANNOTATIONS, "{}");
    expect(await memory.save()).toMatchObject({ written: true, warnings: [] });
    expect(saved().file_definitions).toEqual({ "a.ts": "Ours" });
  });

  it("is not written through a link", async () => {
    const { repo, memory } = open();
    const outside = createFolder();
    symlinkSync(outside, repo.path(".coderlm"));
    await memory.note("a.ts", "Ours");
    expect((await memory.call("POST", "/annotations/save")).body.error).toContain("is a link");
    repo.remove(".coderlm");
    mkdirSync(repo.path(".coderlm"));
    symlinkSync(`${outside}/target`, repo.path(ANNOTATIONS));
    expect((await memory.call("POST", "/annotations/save")).body.error).toContain("is a link");
    expect(readdirSync(outside)).toEqual([]);
  });
});

it("reads the file however it was saved", async () => {
  const text = JSON.stringify({ file_definitions: { "src/café.ts": "Crème brûlée" } }, null, 2);
  const { repo, memory } = open({ "src/café.ts": "export const a = 1;" });
  const spellings = [
    `\ufeff${text}`,
    text.replaceAll("\n", "\r"),
    text.replace("café", "café".normalize("NFD")),
    text.replace("src/", ".\\\\src\\\\"),
    Buffer.from(`\ufeff${text}`, "utf16le"),
    Buffer.from(text, "utf16le").swap16(),
    Buffer.from(text, "latin1"),
  ];
  for (const spelling of spellings) {
    repo.write(ANNOTATIONS, "{}");
    expect(await memory.notes()).toEqual({});
    repo.write(ANNOTATIONS, spelling);
    expect(await memory.notes()).toEqual({ "src/café.ts": "Crème brûlée" });
    await memory.save();
    expect(readFileSync(repo.path(ANNOTATIONS))).toEqual(Buffer.from(spelling));
  }
  expect((await memory.ok("GET", "/notes")).warnings).toEqual([expect.stringContaining("windows-1252")]);
});
