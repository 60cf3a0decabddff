import { describe, expect, it } from "vitest";
import { Budget } from "../../../server/graph/budget.ts";
import { graphOf, label } from "../../support/call-graph.ts";

const STORES = "class Disk:\n  def flush(self): pass\nclass Cloud:\n  def flush(self): pass\n";

describe("a variable has every assignment that reaches a use", () => {
  it.each([
    ["in two branches", "if a:\n    s = Disk()\n  else:\n    s = Cloud()\n  s.flush()", ["f?"], ["f?"]],
    ["replaced for certain", "s = Disk()\n  s = Cloud()\n  s.flush()", [], ["f"]],
    ["replaced only later", "s = Disk()\n  s.flush()\n  s = Cloud()", ["f"], []],
    ["replaced later in a loop", "s = Disk()\n  while a:\n    s.flush()\n    s = Cloud()", ["f?"], ["f?"]],
    [
      "replaced by a closure",
      "s = Disk()\n  def g():\n    nonlocal s\n    s = Cloud()\n  g()\n  s.flush()",
      ["f?"],
      ["f?"],
    ],
    ["perhaps replaced by anything", "s = Disk()\n  if a:\n    s = a.store\n  s.flush()", ["f"], ["f?"]],
    ["null at first", "s = None\n  if a:\n    s = Disk()\n  s.flush()", ["f"], []],
    ["a choice", "s = Disk() if a else Cloud()\n  s.flush()", ["f?"], ["f?"]],
    ["a parameter with a fallback", "a = a or Disk()\n  a.flush()", ["f"], ["f?"]],
  ])("%s", async (_, body, disk, cloud) => {
    const { callers } = await graphOf({ "a.py": `${STORES}def f(a):\n  ${body}\n` });
    expect([callers("Disk.flush"), callers("Cloud.flush")]).toEqual([disk, cloud]);
  });

  it.each([
    [
      "a.js",
      "class A { go() {} }\nclass B { go() {} }\nfunction f(c) { let s = new A(); if (c) s = new B(); s.go(); }",
    ],
    ["a.ts", "class A { go() {} }\nclass B { go() {} }\nfunction f(a: A | undefined, b: B) { (a ?? b).go(); }"],
    [
      "a.rb",
      "class A\n def go; end\nend\nclass B\n def go; end\nend\ndef f(c)\n s = A.new\n s = B.new if c\n s.go\nend",
    ],
    [
      "a.php",
      "<?php class A { function go() {} } class B { function go() {} }\nfunction f($c) { $s = new A(); if ($c) { $s = new B(); } $s->go(); }",
    ],
    [
      "a.py",
      "class A:\n  def go(self): pass\nclass B:\n  def go(self): pass\ndef make(c):\n  if c: return A()\n  return B()\ndef f(): make(1).go()",
    ],
  ])("in %s", async (path, text) => {
    const { callers } = await graphOf({ [path]: text });
    expect([callers("A.go"), callers("B.go")]).toEqual([["f?"], ["f?"]]);
  });

  it("but a later declaration hides an earlier one", async () => {
    const { callers } = await graphOf({
      "a.rs":
        "struct A; struct B;\nimpl A { fn go(&self) {} }\nimpl B { fn go(&self) {} }\nfn f(a: A, b: B) { let s = a; let s = b; s.go(); }",
    });
    expect([callers("A.go"), callers("B.go")]).toEqual([[], ["f"]]);
  });
});

describe("only proof excludes a line", () => {
  it("a default value does not say what is passed", async () => {
    const { callers } = await graphOf({ "a.py": `${STORES}def f(s=Disk()): s.flush()\ndef g(s: Disk): s.flush()` });
    expect([callers("Disk.flush"), callers("Cloud.flush")]).toEqual([["f", "g"], ["f?"]]);
  });

  it("a local hides the custom that cls is the class", async () => {
    const { callers } = await graphOf({
      "a.py": `class App:
  def __init__(self): pass
  @classmethod
  def make(cls): return cls()
  def client(self):
    cls = self.client_class
    return cls()`,
    });
    expect(callers("App.__init__")).toEqual(["App.make"]);
  });

  it("a function that is passed around may be what a variable of its name holds", async () => {
    const { callers } = await graphOf({
      "a.py": "from b import run\ndef report(): pass\ndef idle(): pass\nrun(report)",
      "b.py": "def run(report, idle=None):\n  report()\n  idle()",
    });
    expect([callers("report"), callers("idle")]).toEqual([["run?"], []]);
  });

  it("a class need not name the interface that it is passed as", async () => {
    const { callers } = await graphOf({
      "a.ts": "interface Sink { put(): void }\nclass Log { put() {} }\nfunction f(s: Sink) { s.put(); }",
    });
    expect(callers("Log.put")).toEqual(["f?"]);
  });

  it("an embedded type of a library may complete an interface", async () => {
    const { callers } = await graphOf({
      "a.go": `package a
import "database/sql"
type Tx interface { Exec(); Commit() }
type spy struct { *sql.Tx }
func (s spy) Exec() {}
func f(t Tx) { t.Exec() }`,
    });
    expect(callers("spy.Exec")).toEqual(["f?"]);
  });

  it("a Go test's method may be called from another package, through an interface", async () => {
    const { callers } = await graphOf({
      "db/a.go": "package db\ntype Tx interface { Exec() }\nfunc Run(t Tx) { t.Exec() }",
      "app/a_test.go": "package app\ntype spy struct{}\nfunc (s spy) Exec() {}",
    });
    expect(callers("spy.Exec")).toEqual(["Run?"]);
  });

  it("a mixin may answer for the base beside it", async () => {
    const { callers } = await graphOf({
      "a.py":
        "class Base:\n  def run(self): self.step()\n  def step(self): pass\nclass Quick:\n  def step(self): pass\nclass Job(Quick, Base): pass",
    });
    expect(callers("Quick.step")).toEqual(["Base.run?"]);
  });

  it("a test's stand-in may be called by the code under test", async () => {
    const { callers } = await graphOf({
      "a.py": `${STORES}def f(s: Disk): s.flush()`,
      "test_a.py": "class Fake:\n  def flush(self): pass",
    });
    expect(callers("Fake.flush")).toEqual(["f?"]);
  });

  it("an import that leads nowhere may be a build's name for a file", async () => {
    const { callers } = await graphOf({
      "src/exporter.js": "export function save() {}",
      "src/a.js": 'import { save } from "~/exporter";\nfunction f() { save(); }',
      "src/b.js": 'import { save } from "file-saver";\nfunction g() { save(); }',
    });
    expect(callers("save")).toEqual(["f?"]);
  });
});

describe("names", () => {
  it("a global using ends at its project", async () => {
    const project = (name) => ({
      [`${name}/${name}.csproj`]: "<Project />",
      [`${name}/Usings.cs`]: `global using ${name}.Events;`,
      [`${name}/Sent.cs`]: `namespace ${name}.Events;\npublic record Sent(int Id);`,
    });
    const { callers } = await graphOf({
      ...project("Mail"),
      ...project("Post"),
      "Post/Office.cs": "namespace Post.Work;\nclass Office { object Send() => new Sent(1); }",
    });
    expect([callers("Mail/Sent.cs:Sent"), callers("Post/Sent.cs:Sent")]).toEqual([[], ["Office.Send"]]);
  });

  it("a given instance implements its type", async () => {
    const { graph, symbol } = await graphOf({
      "a.scala":
        "trait Order[A]:\n  def less(a: A): Boolean\ngiven byValue: Order[Int] with\n  def less(a: Int): Boolean = true\n",
    });
    expect(graph.subtypes(symbol("Order")).map(label)).toEqual(["byValue"]);
  });

  it("the keys of a typed map are symbols", async () => {
    const { uses } = await graphOf({
      "a.ts": 'export const words: Record<string, string> = { send: "Send" };',
      "b.ts": 'import { words } from "./a";\nwords.send;',
    });
    expect(uses("words.send")).toEqual(["b.ts:2 read"]);
  });

  it("a class may be added to a namespace that the project does not declare", async () => {
    const { callers } = await graphOf({ "a.rb": "class Push::Pool\nend", "b.rb": "def f\n Push::Pool.new\nend" });
    expect(callers("Push.Pool")).toEqual(["f"]);
  });
});

describe("a cut is reported", () => {
  it("where a chain is too long, also once its end is known", async () => {
    const chain = Array.from({ length: 200 }, (_, n) => `const v${n + 1} = v${n};`).join("\n");
    const uses = Array.from({ length: 20 }, (_, n) => `v${10 * n + 10}.go();`).join("\n");
    const { graph, symbol } = await graphOf({ "a.js": `class A { go() {} }\nconst v0 = new A();\n${chain}\n${uses}` });
    const budget = new Budget();
    const { sites } = graph.charging(budget).callers(symbol("A.go"));
    expect(sites).toHaveLength(20);
    expect([sites[0].confidence, sites[19].confidence]).toEqual(["resolved", "possible"]);
    expect([...budget.cuts.keys()]).toEqual(["expressions"]);
  });

  it("but not where a variable is assigned to itself", async () => {
    const { graph, symbol } = await graphOf({
      "compat.py": "str = str\nclass Codec:\n    def encode(self): pass\n",
      "a.py": "from compat import str\ndef f(x):\n    str(x).encode()\n    str.encode(x)\n",
    });
    const budget = new Budget();
    const confidences = (name) =>
      graph
        .charging(budget)
        .callers(symbol(name))
        .sites.map(({ confidence }) => confidence);
    expect(confidences("Codec.encode")).toEqual(["possible", "possible"]);
    expect(confidences("str")).toContain("resolved");
    expect([...budget.cuts.keys()]).toEqual([]);
  });

  it("where the budget ends, at the same file whether or not that was read before", async () => {
    const users = Array.from({ length: 10 }, (_, n) => [`u${n}.py`, "from a import f\nf()"]);
    const { graph, symbol } = await graphOf({ "a.py": "def f(): pass", ...Object.fromEntries(users) });
    const ask = () => graph.charging(new Budget(5000)).callers(symbol("f"));
    const cold = ask();
    expect(cold.truncated).toBe(true);
    expect(graph.callers(symbol("f")).sites).toHaveLength(10);
    expect(ask()).toEqual(cold);
  });
});
