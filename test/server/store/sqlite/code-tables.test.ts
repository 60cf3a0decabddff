import { describe, expect, it } from "vitest";
import { CodeProject } from "../../../support/code-index.ts";
import { factsOf } from "../../../support/syntax.ts";

const FILES = {
  "src/cart.ts": `import { tax as vat } from "./tax";
/** Größe 🛒 */
export class Cart extends Basket { total(items: Item[]) { const sum = add(items); return vat(sum, "eu"); } }
export function subtotal() {}`,
  "src/tax.py": "def total_tax(): pass\ndef Total(): pass\ndef ÉTÉ(): pass\nclass a_b: pass",
  "src/deep/package.json": "{}",
  "package.json": '{"name": "shop"}',
};

const namesOf = (found) => found.map(({ symbol }) => symbol.name);
const pathsOf = (files) => files.map(({ path }) => path);

describe("CodeTables", () => {
  it("gives back the facts and the text that were stored", async () => {
    const { index } = await CodeProject.of(FILES);
    expect(index.factsOf("src/cart.ts")).toEqual(await factsOf("src/cart.ts", FILES["src/cart.ts"]));
    expect(index.textOf("src/cart.ts")).toBe(FILES["src/cart.ts"]);
    expect(index.factsOf("package.json")).toBeNull();
    expect(index.symbolsOf("absent.ts")).toEqual([]);
  });

  it("finds definitions by their exact name", async () => {
    const { index } = await CodeProject.of(FILES);
    expect(index.definitionsOf("total")).toMatchObject([{ path: "src/cart.ts", symbol: { parent: "Cart" } }]);
    expect(index.definitionsOf('total" OR *')).toEqual([]);
  });

  it("searches names in any case, closest first, as plain text", async () => {
    const { index } = await CodeProject.of(FILES);
    expect(namesOf(index.searchSymbols("TOTAL", { limit: 9 }))).toEqual(["total", "Total", "total_tax", "subtotal"]);
    expect(namesOf(index.searchSymbols("total", { limit: 2, kind: "function" }))).toEqual(["Total", "total_tax"]);
    expect(namesOf(index.searchSymbols("total", { limit: 9, pathContains: "cart" }))).toEqual(["total", "subtotal"]);
    expect(namesOf(index.searchSymbols("été", { limit: 9 }))).toEqual(["ÉTÉ"]);
    expect(index.searchSymbols("%", { limit: 9 })).toEqual([]);
  });

  it("lists symbols by kind, up to a limit", async () => {
    const { index } = await CodeProject.of(FILES);
    expect(namesOf(index.listSymbols({ kind: "class", limit: Infinity }))).toEqual(["Cart", "a_b"]);
    expect(namesOf(index.listSymbols({ limit: 2 }))).toEqual(["Cart", "total"]);
    expect(index.symbolNames()).toHaveLength(7);
  });

  it("finds files by the names in them, and by their place", async () => {
    const { index } = await CodeProject.of(FILES);
    const roles = {
      calls: "add",
      reads: "Item",
      refers: "add",
      member: "Cart.total",
      inherits: "Basket",
      renames: "tax",
      loads: "tax",
    };
    for (const [role, name] of Object.entries(roles)) {
      expect(pathsOf(index.filesWith(role, name)), role).toEqual(["src/cart.ts"]);
    }
    expect(pathsOf(index.filesIn("."))).toEqual(["package.json"]);
    expect(pathsOf(index.filesEndingWith("package.json"))).toEqual(["package.json", "src/deep/package.json"]);
    expect(index.filesEndingWith("eep/package.json")).toEqual([]);
    expect([...index.digests()].map(([file, { defines }]) => [file.path, defines.length])).toEqual([
      ["src/cart.ts", 2],
      ["src/tax.py", 4],
    ]);
  });

  it("leaves nothing of a changed or removed file", async () => {
    const project = await CodeProject.of(FILES);
    const { index } = project;
    expect(index.symbolsOf("src/cart.ts")).toHaveLength(3);
    await project.write("src/cart.ts", "function fresh() { go(); }");
    project.remove("src/tax.py");
    project.remove("package.json");
    expect(index.symbolNames()).toEqual(["fresh"]);
    expect(index.filesWith("calls", "add")).toEqual([]);
    expect(index.counts()).toEqual({ entities: 1, relationships: 1 });
  });
});
