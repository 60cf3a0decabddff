import { describe, expect, it } from "vitest";
import { graphOf } from "../../support/call-graph.ts";

describe("callers in TypeScript and JavaScript", () => {
  it("follows aliases, default exports and barrels", async () => {
    const { callers } = await graphOf({
      "lib/tax.ts": "function tax() {}\nexport { tax as vat };",
      "lib/round.ts": "export default function round() {}",
      "lib/index.ts": 'export * from "./tax.js";\nexport { default as nearest } from "./round";',
      "a.ts": 'import { vat } from "./lib/tax";\nimport r from "./lib/round";\nfunction direct() { vat(); r(); }',
      "b.ts": 'import { vat as duty, nearest } from "./lib";\nfunction barrel() { duty(); nearest(); }',
      "c.ts": 'import * as lib from "./lib";\nfunction whole() { lib.vat(); lib.nearest(); }',
      "d.ts": 'import { vat } from "elsewhere";\nfunction tax() {}\nfunction other() { vat(); tax(); }',
    });
    expect(callers("lib/tax.ts:tax").sort()).toEqual(["barrel", "direct", "whole"]);
    expect(callers("round").sort()).toEqual(["barrel", "direct", "whole"]);
  });

  it("gives a call through a field to the field's type, not to the method around it", async () => {
    const { callers } = await graphOf({
      "mailer.ts": "export class Mailer { send() {} }",
      "outbox.ts": `import { Mailer } from "./mailer";
        export class Outbox { constructor(private mailer: Mailer) {} send() { this.mailer.send(); } }`,
    });
    expect(callers("Mailer.send")).toEqual(["Outbox.send"]);
    expect(callers("Outbox.send")).toEqual([]);
  });

  it("knows receivers that are constructed, returned, awaited or taken from a container", async () => {
    const { callers } = await graphOf({
      "cart.ts": `export class Cart { total() {} }
        export class Bill { total() {} }
        export class Box<T> { open(): T { throw 0; } }
        export async function load(): Promise<Cart | null> { return null; }
        export function make() { return new Cart(); }`,
      "use.ts": `import { Box, Cart, load, make } from "./cart";
        function built() { const c = new Cart(); c.total(); }
        async function awaited() { (await load())?.total(); }
        function inferred() { make().total(); }
        function looped(all: Cart[]) { for (const c of all) c.total(); }
        function mapped(all: Map<string, Cart>) { all.get("a")!.total(); }
        function boxed(box: Box<Cart>) { box.open().total(); }
        function unknown(x: any) { x.total(); }
        function library(x: Date) { x.total(); }`,
    });
    expect(callers("Cart.total")).toEqual(["built", "awaited", "inferred", "looped", "mapped", "boxed", "unknown?"]);
    expect(callers("Bill.total")).toEqual(["unknown?", "inferred?"]);
  });

  it("sees into object literals, callable interfaces and callbacks over a list", async () => {
    const { callers } = await graphOf({
      "kit.ts": `function stop() {}
        export const tools = { stop };
        export function kit() { const other = { go() {} }; return { stop, go() {} }; }
        export interface Check { ok(): void }
export interface Expect {
  <T>(a: T): Check
  // Without a semicolon, the grammar needs help here.
  <T>(a: T, b: T): Check
}
        export declare const expect: Expect;`,
      "use.ts": `import { type Check, expect, kit, tools } from "./kit";
        function held() { tools.stop(); }
        function returned() { const { go, stop } = kit(); go(); stop(); }
        function called() { expect(1).ok(); }
        function each(all: Check[]) { all.forEach((one) => one.ok()); }
        function loose({ ok }) { ok(); }
        function unrelated() { let ok; ok(); }`,
    });
    expect(callers("stop")).toEqual(["held", "returned"]);
    expect([callers("go", 0), callers("go", 1)]).toEqual([["returned?"], ["returned"]]);
    expect(callers("Check.ok")).toEqual(["called", "each", "loose?"]);
  });

  it("allows for members that another module adds to an interface", async () => {
    const { callers } = await graphOf({
      "check.ts": "export interface Check extends Chai.Assertion {}\nfunction use(c: Check) { c.visible(); }",
      "dom.d.ts": 'declare module "./check" { interface Check { visible(): void } }',
    });
    expect(callers("Check.visible")).toEqual(["use?"]);
  });

  it("lets parameters and inner functions hide a name", async () => {
    const { callers } = await graphOf({
      "a.ts": `function run() {}
        function hidden(run: () => void) { run(); }
        function inner() { const run = () => {}; run(); }
        function after() { { const run = 1; } run(); }`,
    });
    expect(callers("run", 0)).toEqual(["after"]);
    expect(callers("run", 1)).toEqual(["inner"]);
  });

  it("follows inheritance, and calls an override possible", async () => {
    const { callers } = await graphOf({
      "a.ts": `class Base { constructor() {} save() {} flush() { this.save(); } }
        class Child extends Base { save() { super.save(); } }
        class Plain extends Base {}
        function plain() { new Plain().save(); }
        function child(c: Child) { c.save(); }`,
    });
    expect(callers("Base.save")).toEqual(["Base.flush", "Child.save", "plain"]);
    expect(callers("Child.save")).toEqual(["child", "Base.flush?"]);
    expect(callers("Base.constructor")).toEqual(["plain"]);
  });

  it("follows CommonJS", async () => {
    const { callers } = await graphOf({
      "lib/view.js": "function View() {}\nView.prototype.render = function () {};\nmodule.exports = View;",
      "lib/utils.js": "exports.etag = function () {};",
      "index.js": 'module.exports = require("./lib/view");',
      "app.js": `var Page = require("./");\nvar { etag } = require("./lib/utils");
        function show() { new Page().render(); etag(); }`,
    });
    expect([callers("View"), callers("View.render"), callers("etag")]).toEqual([["show"], ["show"], ["show"]]);
  });

  it("follows tsconfig paths and workspace packages", async () => {
    const { callers } = await graphOf({
      "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
      "packages/core/package.json": '{ "name": "@shop/engine", "main": "dist/index.js" }',
      "packages/core/src/index.ts": "export default function start() {}",
      "src/button.tsx": "export const Button = () => <b />;",
      "src/page.tsx": `import { Button } from "@/button";\nimport go from "@shop/engine";
        function Page() { go(); return <Button />; }`,
    });
    expect([callers("Button"), callers("start")]).toEqual([["Page"], ["Page"]]);
  });

  it("ends on circular imports, bases, aliases and values", async () => {
    const { callers } = await graphOf({
      "a.ts": `export * from "./b";\nimport { B, y } from "./b";
        export class A extends B {}\nexport const x = y;\ntype T<U> = T<U[]> | T<U>;
        function use(a: A, t: T<A>) { a.run(); x.run(); t.run(); t[0].run(); }`,
      "b.ts": 'export * from "./a";\nimport { A, x } from "./a";\nexport class B extends A {}\nexport const y = x;',
      "c.ts": "export class C { run() {} }",
    });
    expect(callers("C.run")).toEqual(["use?", "use?", "use?", "use?"]);
  });
});
