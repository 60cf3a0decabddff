import { expect, it } from "vitest";
import { renderImpact } from "../../../server/render/impact.ts";
import { explore } from "../../support/navigation.ts";

const filesOf = ({ test_files }) => test_files.map(({ file }) => file);

it("follows a constant to the tests of what reads it", async () => {
  const { get } = await explore({
    "limits.ts": "export const MAX_SEATS = 8\n",
    "book.ts": "import { MAX_SEATS } from './limits'\nexport function fits(n: number) { return n <= MAX_SEATS }\n",
    "book.test.ts": "import { fits } from './book'\ntest('eight fit', () => { fits(8) })\n",
  });
  const reply = await get("/impact", { symbol: "MAX_SEATS" });
  expect(reply.nodes.map(({ label }) => label)).toEqual(["MAX_SEATS", "fits"]);
  expect(filesOf(reply)).toEqual(["book.test.ts"]);
});

it("follows dispatch through several interfaces, and puts the nearest test first", async () => {
  const testOf = (name: string, body: string) => `package web\nfunc Test${name}(t *T) { ${body} }\n`;
  const { get } = await explore({
    "web.go": `package web
type Render interface { Draw() }
type Handler interface { Handle(r Render) }
type JSON struct{}
func (JSON) Draw() {}
type Router struct{}
func (Router) Handle(r Render) { r.Draw() }
func Serve(h Handler) { h.Handle(nil) }
func Other() {}`,
    "a_test.go": testOf("Serve", "Serve(nil)"),
    "b_test.go": testOf("Draw", "JSON{}.Draw()"),
    "c_test.go": testOf("Other", "Other()"),
  });
  const reply = await get("/impact", { symbol: "JSON.Draw" });
  expect(reply.test_files).toMatchObject([
    { file: "b_test.go", confidence: "resolved" },
    { file: "a_test.go", confidence: "possible" },
  ]);
  expect(reply.total_test_files).toBe(3);
});

it("says when the answer is most of the suite", async () => {
  const tests = Array.from({ length: 6 }, (_, n) => [
    `test_${n}.py`,
    "from core import run\ndef test_it():\n    run()\n",
  ]);
  const { get } = await explore({ "core.py": "def run():\n    pass\n", ...Object.fromEntries(tests) });
  expect(renderImpact(await get("/impact", { symbol: "run" }))).toContain("most of the suite of 6");
});

it("counts the tests in a function's own file, and takes no method of the source for one", async () => {
  const { get } = await explore({
    "lib.rs":
      "fn add() -> u8 { 1 }\n#[cfg(test)]\nmod tests {\n  use super::*;\n  fn twice() -> u8 { add() * 2 }\n  #[test]\n  fn adds() { assert_eq!(twice(), 2); }\n}\n",
    "app.py": "def make():\n    pass\nclass App:\n    def test_client(self):\n        make()\n",
  });
  expect((await get("/symbols/tests", { symbol: "add" })).tests).toMatchObject([{ name: "adds", via: "tests.twice" }]);
  expect(filesOf(await get("/impact", { symbol: "add" }))).toEqual(["lib.rs"]);
  expect(filesOf(await get("/impact", { symbol: "make" }))).toEqual([]);
});

it("lists a package's tests for what runs when it is loaded, the file's own first", async () => {
  const test = (name: string) => `package web\nfunc Test${name}(t *T) {}\n`;
  const { get } = await explore({
    "web/log.go": "package web\nfunc init() { setUp() }\nfunc setUp() {}\n",
    "web/a_test.go": test("A"),
    "web/log_test.go": test("Log"),
    "other/b_test.go": test("B"),
  });
  expect(filesOf(await get("/impact", { symbol: "setUp" }))).toEqual(["web/log_test.go", "web/a_test.go"]);
});
