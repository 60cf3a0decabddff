import { describe, expect, it, vi } from "vitest";
import { hashText } from "../../../server/text/hash.ts";
import { graphOf, label } from "../../support/call-graph.ts";

const FILES = {
  "shape.ts": `export interface Shape { area(): number }
    export class Polygon implements Shape { area() { return 0; } }
    export function round(n: number) { return n; }`,
  "index.ts": 'export * from "./shape";',
  "square.ts": `import { Polygon as Base, round } from "./index";
    export class Square extends Base { area() { return round(1); } }
    export function report(loose: any, all: number[]) {
      loose.area();
      all.map(round);
      return round(new Square().area());
    }`,
};

describe("CallGraph", () => {
  it("gives each caller's place, resolved ones first, and says when the limit cut some off", async () => {
    const { graph, symbol } = await graphOf(FILES);
    const { sites, truncated } = graph.callers(symbol("Square.area"), 2);
    expect(sites).toMatchObject([
      { path: "square.ts", line: 6, confidence: "resolved", enclosing: { symbol: { name: "report" } } },
      { path: "square.ts", line: 4, confidence: "possible", offset: FILES["square.ts"].indexOf("area();") },
    ]);
    expect(truncated).toBe(false);
    expect(graph.callers(symbol("Square.area"), 1)).toMatchObject({ sites: [{ line: 6 }], truncated: true });
  });

  it("says so when it gives up on a very common method name, and searches on for a higher limit", async () => {
    const busy = `function busy(d: Date) { d.close(); ${"work();".repeat(300)} }`;
    const { graph, symbol } = await graphOf({
      ...Object.fromEntries(Array.from({ length: 120 }, (_, n) => [`app/${n}.ts`, busy])),
      "lib/door.ts": "export class Door { close() {} }",
      "web/near.ts": 'import { Door } from "../lib/door";\nnew Door().close();',
      "web/far.ts": "function far(x) { x.close(); }",
    });
    const near = { path: "web/near.ts" };
    expect(graph.callers(symbol("Door.close"), 2)).toMatchObject({ sites: [near], truncated: true });
    expect(graph.callers(symbol("Door.close"), 500)).toMatchObject({
      sites: [near, { path: "web/far.ts" }],
      truncated: false,
    });
  });

  it("keeps other references apart from calls", async () => {
    const { graph, symbol } = await graphOf(FILES);
    expect(graph.references(symbol("round")).sites.map(({ line }) => line)).toEqual([5]);
    expect(graph.references(symbol("Polygon")).sites.map(({ line }) => line)).toEqual([2]);
    expect(graph.callers(symbol("Polygon")).sites).toEqual([]);
  });

  it("counts a static call as a use of its class", async () => {
    const { graph, symbol } = await graphOf({
      "Text.java": "package a; class Text { static String trim() {} }",
      "Form.java": "package a; class Form { void read() { Text.trim().length(); } }",
    });
    expect(graph.references(symbol("Text")).sites).toMatchObject([{ path: "Form.java", confidence: "resolved" }]);
    expect(graph.dependencies().on(["Text.java", "Form.java"])).toMatchObject([
      { from: "Form.java", to: "Text.java", names: [hashText("Text")] },
    ]);
  });

  it("lists callees once each", async () => {
    const { graph, symbol } = await graphOf(FILES);
    expect(graph.callees(symbol("report")).map(({ target, confidence }) => `${label(target)} ${confidence}`)).toEqual([
      "round resolved",
      "Square resolved",
      "Square.area resolved",
      "Shape.area possible",
      "Polygon.area possible",
    ]);
  });

  it("walks the hierarchy both ways, through aliases", async () => {
    const { graph, symbol } = await graphOf(FILES);
    expect(graph.supertypes(symbol("Square")).map(label)).toEqual(["Polygon"]);
    expect(graph.subtypes(symbol("Polygon")).map(label)).toEqual(["Square"]);
    expect(graph.overrides(symbol("Shape.area")).map(label)).toEqual(["Polygon.area", "Square.area"]);
    expect(graph.overridden(symbol("Square.area")).map(label)).toEqual(["Polygon.area", "Shape.area"]);
  });

  it("links files by their imports, and through a barrel by the names that they use", async () => {
    const { graph } = await graphOf(FILES);
    expect([graph.imports("square.ts"), graph.importers("shape.ts"), graph.imports("absent.ts")]).toEqual([
      ["index.ts"],
      ["index.ts"],
      [],
    ]);
    expect(
      graph
        .dependencies()
        .on(Object.keys(FILES))
        .map(({ from, to, names }) => [from, to, names]),
    ).toEqual([
      ["index.ts", "shape.ts", []],
      ["square.ts", "shape.ts", [hashText("round")]],
      ["square.ts", "index.ts", []],
    ]);
  });

  it("links a name that many folders define to the definer in sight", async () => {
    const packages = Array.from({ length: 30 }, (_, n) => [`p${n}/new.go`, `package p${n}\nfunc New() {}`]);
    const files = {
      ...Object.fromEntries(packages),
      "go.mod": "module shop",
      "p3/local.go": "package p3\nfunc local() {}",
      "p3/use.go": 'package p3\nimport "shop/p7"\nfunc use() { p7.New(); local() }',
    };
    const { graph } = await graphOf(files);
    const links = graph.dependencies().on(Object.keys(files));
    expect(links.filter(({ names }) => names.includes(hashText("New")))).toMatchObject([
      { from: "p3/use.go", to: "p7/new.go" },
    ]);
    expect(links.map(({ to }) => to)).toEqual(["p7/new.go", "p3/local.go"]);
  });

  it("sees an edit to a file in between, and forgets a removed one", async () => {
    const { project, graph, symbol, callers } = await graphOf({ ...FILES, "other.ts": "export function round() {}" });
    const stale = symbol("shape.ts:round");
    expect(callers("shape.ts:round")).toEqual(["Square.area", "report"]);
    await project.write("index.ts", 'export * from "./other";');
    expect([callers("shape.ts:round"), callers("other.ts:round")]).toEqual([[], ["Square.area", "report"]]);
    project.remove("shape.ts");
    expect(graph.callers(stale)).toEqual({ sites: [], unexplained: [], truncated: false });
    expect(graph.dependencies().on(["shape.ts"])).toEqual([]);
  });

  it("reads no unrelated file after an edit", async () => {
    const { project, callers } = await graphOf({ ...FILES, "far.ts": "function far() { near(); }" });
    await project.write("index.ts", `${FILES["index.ts"]}\n`);
    const reads = [vi.spyOn(project.index, "usage"), vi.spyOn(project.index, "outline")];
    callers("round");
    const paths = new Set(reads.flatMap(({ mock }) => mock.calls.map(([file]) => file.path)));
    expect([...paths].sort()).toEqual(["index.ts", "shape.ts", "square.ts"]);
  });
});
