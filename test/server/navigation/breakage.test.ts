import { expect, test } from "vitest";
import { explore } from "../../support/navigation.ts";

const CASES = {
  "a renamed function, with its imports": [
    {
      "a.py": "def load(path): pass\n",
      "b.py": "from a import load\nload(1)\n",
      "c.py": "import a, json\na.load(1)\njson.load(2)\n",
    },
    ["def load", "def read"],
    ["load renamed b.py:1 b.py:2 c.py:2"],
  ],
  "a removed method, and not its namesake": [
    {
      "a.ts": "export class Cart {\n  clear() {}\n  size = 0;\n}\n",
      "b.ts": 'import { Cart } from "./a";\nnew Cart().clear();\nnew Map().clear();\n',
    },
    ["  clear() {}\n", ""],
    ["Cart.clear removed b.ts:2"],
  ],
  "a renamed method, where it is inherited": [
    {
      "a.py": "class Base:\n    def load(self): pass\nclass Middle(Base): pass\nclass Cart(Middle): pass\n",
      "b.py": "from a import Cart\nclass Other: pass\nCart().load()\nOther().load()\n",
    },
    ["def load", "def read"],
    ["Base.load renamed b.py:3 b.py:4?"],
  ],
  "a removed field": [
    {
      "a.go": "package a\ntype Cart struct {\n\tsize int\n\tname string\n}\n",
      "b.go": "package a\nfunc f(c Cart) int { return c.size }\n",
    },
    ["\tsize int\n", ""],
    ["Cart.size removed b.go:2"],
  ],
  "a new parameter, and a doubt where it takes the place of another": [
    { "a.py": "def pay(\n    a,\n    c=0,\n): pass\npay(1)\npay(1, 2)\npay(*rest)\n" },
    ["    a,\n", "    a,\n    b,\n"],
    ["pay parameters a.py:6 a.py:7?"],
  ],
  "a keyword that is gone": [
    { "a.py": "class A:\n    def pay(self, a, fast=0): pass\nA().pay(1, fast=2)\nA().pay(1)\n" },
    ["fast=0", "quick=0"],
    ["A.pay parameters a.py:3"],
  ],
  "parameters that changed places": [
    {
      "A.java": "class A {\n  void move(int from, int to) {}\n}\n",
      "B.java": "class B {\n  void f(A a) { a.move(1, 2); }\n}\n",
    },
    ["int from, int to", "int to, int from"],
    ["A.move parameters B.java:2?"],
  ],
  "a constructor's parameter": [
    { "A.cs": "class A {\n  public A(int a) {}\n}\n", "B.cs": "class B {\n  A Make() => new A(1);\n}\n" },
    ["int a", "int a, string b"],
    ["A.A parameters B.cs:2"],
  ],
  "an optional parameter breaks nothing": [
    { "a.ts": "function f(a: number) {}\nf(1);\n" },
    ["a: number", "a: number, b?: string"],
    [],
  ],
};

test.each(Object.entries(CASES))("%s", async (_, [files, [old, edited], expected]) => {
  const { get, repository } = await explore(files);
  const [[path, text]] = Object.entries(files);
  repository.write(path, text.replace(old, edited));
  const placeOf = ({ file, line, confidence }) => `${file}:${line}${confidence === "possible" ? "?" : ""}`;
  const { broken } = await get("/impact");
  expect(broken.map(({ symbol, change, uses }) => [symbol, change, ...uses.map(placeOf).sort()].join(" "))).toEqual(
    expected,
  );
  if (expected.length > 0)
    expect((await get("/impact", { format: "text" })).text).toMatch(/^Impact of[^\n]*\n\n(?:Broken|Possibly broken)/);
});

test("a changed literal in a class changes its field alone", async () => {
  const source =
    "export class Cart {\n  limit = 10;\n  full() { return this.limit; }\n}\nexport const make = () => new Cart();\n";
  const { get, repository } = await explore({ "a.ts": source });
  repository.write("a.ts", source.replace("10", "12"));
  expect((await get("/impact")).nodes.map(({ label }) => label)).toEqual(["Cart.limit", "Cart.full"]);
});
