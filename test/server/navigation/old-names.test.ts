import { expect, test } from "vitest";
import { explore } from "../../support/navigation.ts";

async function afterEdit(files, old, edited) {
  const { get, repository } = await explore(files);
  const [[path, text]] = Object.entries(files);
  repository.write(path, text.replace(old, edited));
  return { ...(await get("/impact")), text: (await get("/impact", { format: "text" })).text };
}

const usesOf = ({ uses }) =>
  uses.map(({ file, line, confidence }) => `${file}:${line}${confidence === "possible" ? "?" : ""}`);

test("every line that still holds the old name is accounted for", async () => {
  const { broken, text } = await afterEdit(
    {
      "cart.py": "class Cart:\n    def caption(self): pass\nclass Gift(Cart):\n    def caption(self): pass\n",
      "typed.py": "from cart import Cart\ndef f(cart: Cart): cart.caption()\n",
      "loose.py": 'def f(row):\n    row.cart.caption()\n    getattr(row, "caption")\n',
      "photo.py":
        "class Photo:\n    def caption(self): pass\ndef f(p: Photo, caption):\n    p.caption()\n    # caption\n",
      "cart.html": "<h1>{{ cart.caption }}</h1>\n",
      "README.md": "Each cart has a caption.\n",
      "yarn.lock": "caption@1:\n",
      "tests/page.html": '<p class="caption">Carts</p>\n',
      ".env": "NAME=caption\n",
    },
    "def caption",
    "def title",
  );
  expect(broken.map(usesOf)).toEqual([["typed.py:2", "cart.py:4?", "loose.py:2?", "cart.html:1?", "loose.py:3?"]]);
  expect(broken[0]).toMatchObject({
    excluded: [
      { file: "photo.py", line: 2, proof: "definition" },
      { file: "photo.py", line: 3, proof: "local" },
      { file: "photo.py", line: 4, proof: "type" },
    ],
    documents: [
      { file: "README.md", count: 1 },
      { file: "photo.py", count: 1 },
    ],
    unindexed: [
      { file: "tests/page.html", count: 1 },
      { file: "yarn.lock", count: 1 },
    ],
    secret_files: 1,
    truncated: false,
  });
  expect(text).toContain(
    "3 proven to mean something else, 2 in comments and documents, 2 in files that are not indexed. Not searched: 1 file of secrets.",
  );
});

test("a broken call is found behind hundreds of a namesake's", async () => {
  const others = Array.from({ length: 310 }, (_, n) => [`a${n}.py`, "from other import Other\nOther().process()\n"]);
  const { broken } = await afterEdit(
    {
      "job.py": "class Job:\n    def process(self): pass\n",
      "other.py": "class Other:\n    def process(self): pass\n",
      ...Object.fromEntries(others),
      "z.py": "from job import Job\nJob().process()\n",
    },
    "def process",
    "def run",
  );
  expect(broken.map(usesOf)).toEqual([["z.py:2"]]);
  expect(broken[0].excluded).toHaveLength(311);
});

test("a name that an export list still holds breaks those who import it", async () => {
  const { broken } = await afterEdit(
    { "a.ts": "function load() {}\nexport { load };\n", "b.ts": 'import { load } from "./a";\nload();\n' },
    "load",
    "read",
  );
  expect(broken.map(usesOf)).toEqual([["a.ts:2", "b.ts:1", "b.ts:2"]]);
});

test("a use that falls back to the base after a rename is in doubt", async () => {
  const { broken } = await afterEdit(
    {
      "b.py": "from a import A\nclass B(A):\n    limit = 2\nB().limit\nA().limit\n",
      "a.py": "class A:\n    limit = 1\n",
    },
    "limit",
    "most",
  );
  expect(broken.map(usesOf)).toEqual([["b.py:4?"]]);
});

test("a renamed prop breaks the elements that pass it", async () => {
  const { broken } = await afterEdit(
    {
      "a.tsx": "export function Row(props: { isOpen: boolean }) {}\n",
      "b.tsx": 'import { Row } from "./a";\nconst b = <Row isOpen={true} />;\n',
    },
    "isOpen",
    "isShown",
  );
  expect(broken.map(usesOf)).toEqual([["b.tsx:2"]]);
});

test("a name that an assignment keeps alive is still accounted for", async () => {
  const source = "class A {\n  onKey() {}\n  constructor() {\n    this.onKey = this.onKey.bind(this);\n  }\n}\n";
  const { broken } = await afterEdit({ "a.js": source }, "onKey", "onPress");
  expect(broken.map(usesOf)).toEqual([["a.js:4?"]]);
});

test("a removed override whose base is a library's is not certainly missed", async () => {
  const source = "from db import Model\nclass A(Model):\n    def save(self): pass\n    size = 1\nA().save()\n";
  const { broken } = await afterEdit({ "a.py": source }, "    def save(self): pass\n", "");
  expect(broken.map(usesOf)).toEqual([["a.py:4?"]]);
});

test("a name that only a document still holds breaks nothing, and is named", async () => {
  const { broken, cleared, text } = await afterEdit(
    { "a.py": "def load(): pass\n", "README.md": "Call load.\n" },
    "load",
    "read",
  );
  expect([broken, cleared.map(({ documents }) => documents)]).toEqual([[], [[{ file: "README.md", count: 1 }]]]);
  expect(text).toContain("1 in comments and documents");
});

test("callers lists what it ruled out when asked", async () => {
  const { get } = await explore({
    "a.py": "def load(): pass\nload()\n",
    "b.py": "from json import load\nload()\ndef f(load):\n    return load\n",
  });
  const { excluded } = await get("/symbols/callers", { symbol: "load", excluded: true });
  expect(excluded.map(({ line, proof }) => `${line} ${proof}`)).toEqual(["2 binding", "3 local", "4 local"]);
});
