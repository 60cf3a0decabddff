import { renameSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { functionText, openMemory } from "../../../support/memory.ts";
import { createRepository, type Files } from "../../../support/repository.ts";

const total = functionText("total");
const weight = functionText("weight", "mass");
const withRun = (name: string, body: string) => `export class ${name} {\n  run() {\n    return ${body};\n  }\n}\n`;

async function noted(files: Files, notes: Record<string, string>) {
  const repo = createRepository(files);
  const memory = openMemory(repo.root);
  for (const [target, text] of Object.entries(notes)) await memory.note(target, text);
  return { repo, memory };
}

describe("a symbol's note", () => {
  it("survives edits, and is flagged only while its own code differs", async () => {
    const { repo, memory } = await noted({ "cart.ts": total + weight }, { total: "Adds up" });
    repo.write(
      "cart.ts",
      `// Licence\n${weight.replace("100", "10")}${total.replaceAll("\n", "\r\n").replaceAll(";", "")}`,
    );
    expect(await memory.notes()).toEqual({ "cart.ts::total": "Adds up" });
    repo.write("cart.ts", "export function total() { return 0; }");
    expect(await memory.notes()).toEqual({ "cart.ts::total": "outdated: Adds up" });
    repo.write("cart.ts", total);
    expect(await memory.notes()).toEqual({ "cart.ts::total": "Adds up" });
    repo.write("cart.ts", total.replace("100", "10"));
    await memory.note("total", "Adds up");
    expect(await memory.notes()).toEqual({ "cart.ts::total": "Adds up" });
  });

  it("follows a rename, a move, and both at once with an edit", async () => {
    const { repo, memory } = await noted({ "cart.ts": total + weight }, { total: "Adds up" });
    repo.write("cart.ts", functionText("sum") + weight);
    expect(await memory.notes()).toEqual({ "cart.ts::sum": "Adds up" });
    repo.write("cart.ts", weight);
    repo.write("lib/money.ts", functionText("sum"));
    expect(await memory.notes()).toEqual({ "lib/money.ts::sum": "Adds up" });
    repo.remove("lib");
    repo.write("bill.ts", functionText("amount").replace("= 0", "= 1"));
    expect((await memory.ok("GET", "/notes")).notes).toMatchObject([
      { file: "bill.ts", symbol: "amount", state: "outdated", moved_from: "cart.ts::total" },
    ]);
  });

  it("waits while its code is absent, and finds it when it is pasted elsewhere", async () => {
    const { repo, memory } = await noted({ "cart.ts": total + weight }, { total: "Adds up" });
    repo.write("cart.ts", weight);
    expect(await memory.notes()).toEqual({ "cart.ts::total": "absent: Adds up" });
    repo.write("other.ts", total);
    expect(await memory.notes()).toEqual({ "other.ts::total": "Adds up" });
  });

  it("does not jump to a lookalike that was there before", async () => {
    const similar = total.replace("100) / 100", "10) / 10");
    const files = { "cart.ts": total + similar.replace("total", "roughTotal"), "order.ts": similar };
    const { repo, memory } = await noted(files, { "cart.ts::total": "Adds up" });
    repo.write("cart.ts", similar.replace("total", "roughTotal"));
    expect(await memory.notes()).toEqual({ "cart.ts::total": "absent: Adds up" });
  });

  it("does not jump to a sibling that is edited as its own file is deleted", async () => {
    const route = (limit: string) => functionText("GET").replace("100", limit);
    const files = { "a/route.ts": route("1"), "b/route.ts": route("2") };
    const { repo, memory } = await noted(files, { "a/route.ts::GET": "Of a", "a/route.ts": "Route a" });
    repo.remove("a/route.ts");
    repo.write("b/route.ts", route("3"));
    expect(await memory.notes()).toEqual({ "a/route.ts": "absent: Route a", "a/route.ts::GET": "absent: Of a" });
  });

  it("leaves moved code to the note that it belongs to", async () => {
    const like = (name: string, digits: string) => functionText(name).replace("100", digits);
    const files = { "a.ts": like("first", "1"), "b.ts": like("second", "2") };
    const { repo, memory } = await noted(files, { first: "Deleted", second: "Moved" });
    for (const path of Object.keys(files)) repo.remove(path);
    repo.write("c.ts", like("second", "2"));
    expect(await memory.notes()).toEqual({ "a.ts::first": "absent: Deleted", "c.ts::second": "Moved" });
  });

  it.each([
    ["another class's method", "Task", "this.jobs.filter((job) => job.size > 10).map((job) => job.size * 2 + 1)"],
    ["another file's short method", "Job", "this.size"],
  ])("is not joined to the note of %s that reads the same", async (_, owner, body) => {
    const files = { "a.ts": withRun("Job", body), "b.ts": withRun(owner, body) };
    const { repo, memory } = await noted(files, { "a.ts::run": "Deleted", "b.ts::run": "Moved" });
    for (const path of Object.keys(files)) repo.remove(path);
    repo.write("lib/b.ts", files["b.ts"]);
    expect(await memory.notes()).toEqual({ "a.ts::run": "absent: Deleted", "lib/b.ts::run": "Moved" });
  });

  it("stays behind when its code is copied, and does not choose between two copies", async () => {
    const { repo, memory } = await noted({ "cart.ts": total }, { total: "Adds up" });
    for (const copy of ["a.ts", "b.ts"]) repo.write(copy, total);
    expect(await memory.notes()).toEqual({ "cart.ts::total": "Adds up" });
    repo.remove("cart.ts");
    expect(await memory.notes()).toEqual({ "cart.ts::total": "absent: Adds up" });
    repo.remove("a.ts");
    expect(await memory.notes()).toEqual({ "b.ts::total": "Adds up" });
    repo.write("cart.ts", total);
    expect(await memory.notes()).toEqual({ "cart.ts::total": "Adds up" });
  });

  it("is its own for each class's method, through a renamed and a deleted class", async () => {
    const [job, task] = [withRun("Job", "this.queue.next()"), withRun("Task", "this.steps.length")];
    const { repo, memory } = await noted({ "a.ts": job + task }, { "Job.run": "One", "Task.run": "Two" });
    expect(await memory.notes()).toEqual({ "a.ts::Job.run": "One", "a.ts::Task.run": "Two" });
    repo.write("a.ts", task + job.replace("Job", "Work"));
    expect(await memory.notes()).toEqual({ "a.ts::Work.run": "One", "a.ts::Task.run": "Two" });
    repo.write("a.ts", task);
    expect(await memory.notes()).toEqual({ "a.ts::Work.run": "absent: One", "a.ts::run": "Two" });
  });

  it("gives up its key, but not its text, to a namesake that gets a note", async () => {
    const { repo, memory } = await noted({ "a.ts": withRun("Job", "this.queue.next()") }, { run: "One" });
    repo.write("a.ts", "export class Task {\n  run(fast: boolean) {\n    while (fast) spin();\n  }\n}\n");
    await memory.note("run", "Two");
    await memory.save();
    expect(JSON.parse(repo.read(".coderlm/annotations.json")).symbol_definitions).toEqual({
      "a.ts::Job.run()": "One",
      "a.ts::run": "Two",
    });
  });

  it("is its own for each overload", async () => {
    const [numbers, texts] = ["int Add(int a, int b) { return a + b; }", "string Add(string a) { return a.Trim(); }"];
    const calc = (...methods: string[]) => `class Calc {\n${methods.join("\n")}\n}\n`;
    const { repo, memory } = await noted({ "Calc.cs": calc(numbers, texts) }, {});
    await memory.ok("POST", "/symbols/define", { symbol: "Add", line: 2, definition: "Numbers" });
    await memory.ok("POST", "/symbols/define", { symbol: "Add", line: 3, definition: "Texts" });
    repo.write("Calc.cs", calc(texts.replace("string a", "string a, bool b"), numbers));
    await memory.note("Calc.cs::Calc.Add(int, int)", "Sums");
    expect(await memory.notes()).toEqual({
      "Calc.cs::Calc.Add(int, int)": "Sums",
      "Calc.cs::Calc.Add(string, bool)": "outdated: Texts",
    });
    await memory.ok("POST", "/notes/undefine", { target: "Calc.Add(string, bool)" });
    repo.write("Calc.cs", calc(texts.replace("string a", "string a, bool b")));
    expect(await memory.notes()).toEqual({ "Calc.cs::Calc.Add(int, int)": "absent: Sums" });
  });
});

describe("a file's note and marks", () => {
  it("follow a renamed folder, even for files that are all alike", async () => {
    const files = { "old/cart.ts": total, "old/a/__init__.py": "# pkg\n", "old/b/__init__.py": "# pkg\n" };
    const { repo, memory } = await noted(files, { "old/cart.ts": "Cart", "old/b/__init__.py": "B", total: "Adds up" });
    await memory.mark("old/cart.ts", "gen");
    renameSync(repo.path("old"), repo.path("new"));
    expect(await memory.notes()).toEqual({
      "new/cart.ts": "Cart",
      "new/b/__init__.py": "B",
      "new/cart.ts::total": "Adds up",
    });
    expect(await memory.marks()).toEqual({ "new/cart.ts": ["generated"] });
  });

  it("follow a file that was renamed and edited while Brain was not running", async () => {
    const { repo, memory } = await noted({ "cart.ts": total + weight }, { "cart.ts": "Cart", weight: "Kilos" });
    await memory.app.close();
    repo.remove("cart.ts");
    repo.write("basket.ts", `import type { Row } from "./row";\n${total}${weight}`);
    expect(await openMemory(repo.root).notes()).toEqual({
      "basket.ts": "outdated: Cart",
      "basket.ts::weight": "Kilos",
    });
  });

  it("go there and back with a branch switch", async () => {
    const { repo, memory } = await noted({ "cart.ts": total }, { "cart.ts": "Cart", total: "Adds up" });
    repo.git("switch", "-c", "feature");
    repo.git("mv", "cart.ts", "basket.ts");
    repo.write("basket.ts", functionText("sum"));
    repo.commit();
    expect(await memory.notes()).toEqual({ "basket.ts": "outdated: Cart", "basket.ts::sum": "Adds up" });
    repo.git("switch", "main");
    expect((await memory.ok("GET", "/notes")).notes).toMatchObject([
      { file: "cart.ts", state: "current", moved_from: null },
      { symbol: "total", state: "current", moved_from: null },
    ]);
  });

  it("outlive a reset of the index, and still follow", async () => {
    const { repo, memory } = await noted({ "cart.ts": total }, { total: "Adds up" });
    for (const edit of [1, 2, 3]) {
      repo.write("other.ts", `// ${edit}`);
      await memory.note("total", "Adds up");
    }
    await memory.app.delete("/index");
    expect(await memory.notes()).toEqual({ "cart.ts::total": "Adds up" });
    repo.remove("cart.ts");
    repo.write("bill.ts", total.replace("= 0", "= 1"));
    expect(await memory.notes()).toEqual({ "bill.ts::total": "outdated: Adds up" });
  });
});
