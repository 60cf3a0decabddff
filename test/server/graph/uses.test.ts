import { describe, expect, it } from "vitest";
import { graphOf, label } from "../../support/call-graph.ts";
import { factsOf } from "../../support/syntax.ts";

const LANGUAGES = {
  Java: {
    files: {
      "A.java": `package a;
interface Factory<T> { T create(); }
enum Color { RED, BLUE; }
record P(int x) { int twice() { return x * 2; } }
class A {
  /** How many. */
  private int size = 0, other;
  int size() { return size; }
  void go(Color c, P p, java.util.List<A> all) {
    size++;
    this.size = p.x() + Color.RED.ordinal();
    switch (c) { case BLUE: break; }
    Factory<A> f = new Factory<A>() { public A create() { return new A(); } };
    f.create().other += size();
    all.forEach(a -> a.size());
    all.stream().map(A::size);
  }
}`,
    },
    uses: {
      "P.x": ["11 call", "4 read"],
      "Color.RED": ["11 read"],
      "Color.BLUE": ["12 read"],
      Color: ["9 read", "11 read"],
      "A.other": ["14 write"],
    },
  },
  Rust: {
    files: {
      "a.rs": `use http::Uri;
trait Extract { fn extract(&self) -> u8; }
trait Other { fn extract(&self) -> u8; }
struct Pt { pub x: u8, y: u8 }
enum E { V { z: u8 }, W }
impl Extract for Uri { fn extract(&self) -> u8 { 1 } }
impl Extract for () { fn extract(&self) -> u8 { 1 } }
impl<T> Extract for Option<T> { fn extract(&self) -> u8 { 1 } }
impl Extract for Pt { fn extract(&self) -> u8 { self.x } }
impl Other for Pt { fn extract(&self) -> u8 { self.y } }
fn helper(x: u8) -> Pt { Pt { x, y: 2 } }
macro_rules! m { ($a:expr) => { helper($a) }; }
fn g(e: E) { let Pt { x, .. } = helper(1); match e { E::W => (), E::V { z } => () } }
#[cfg(test)]
mod tests {
  use super::*;
  #[test]
  fn t() { assert_eq!(helper(1).y, 2); }
}`,
    },
    uses: {
      "Pt.x": ["9 read", "11 write", "13 read"],
      "Pt.y": ["10 read", "11 write", "18 read"],
      "E.W": ["13 read"],
      helper: ["12 call", "13 call", "18 call"],
    },
  },
  Go: {
    files: {
      "a.go": `package a
type Base struct{ n int }
type Cmd struct {
	*Base
	Run, Stop func()
	opts struct{ deep int }
}
const K = 1
func serve() {}
var c = Cmd{Run: serve, Base: &Base{n: 1}}
var all = []Cmd{{Stop: serve}}
var m = map[int]Cmd{K: {Run: nil}}
func f() {
	c.Run()
	c.n, c.opts.deep = 1, 2
	for _, tt := range []struct{ name string }{{name: "K"}} { _ = tt.name }
}`,
    },
    uses: {
      "Cmd.Run": ["14 call", "10 write", "12 write"],
      "Cmd.Stop": ["11 write"],
      "Cmd.Base": ["10 write"],
      "Base.n": ["10 write", "15 write"],
      "opts.deep": ["15 write"],
      "f.name": ["16 write", "16 read"],
      K: ["12 read"],
      serve: ["10 read", "11 read"],
    },
  },
  C: {
    files: {
      "a.c": `#define COMMON_FIELDS int id;
struct a { COMMON_FIELDS };
struct b { COMMON_FIELDS };
typedef struct { int n; union { int u; } w; char *s; } rec;
static int st(void);
#define CALL() st()
static rec r = { .n = 1 };
static int st(void) { rec *p = &r; p->n++; return p->w.u + *p->s; }`,
      "b.c": `typedef struct { int n; } rec;
int z(rec *q) { return q->n; }`,
    },
    uses: {
      "a.c:rec": ["7 read", "8 read"],
      "b.c:rec": ["2 read"],
      "a.c:rec.n": ["7 write", "8 write"],
      "w.u": ["8 read"],
      b: [],
      st: ["6 call"],
    },
  },
  "C++": {
    files: {
      "s.hpp": `BEGIN_NS class Store { public: Store(int n) : n_(n) {} void add(int); static const int kMax = 3; private: int n_; }; END_NS`,
      "s.cpp": `#include "s.hpp"
void Store::add(int k) { n_ += k; }
void u() { lib::Store s(1); s.add(lib::Store::kMax); }`,
    },
    uses: {
      "Store.n_": ["1 write", "s.cpp:2 write"],
      "Store.kMax": ["s.cpp:3 read"],
      "s.hpp:Store.add": ["s.cpp:3 call"],
      "Store.Store": ["s.cpp:3 call"],
    },
  },
  Python: {
    files: {
      "a.py": `from dataclasses import dataclass
A, B = 1, 2
count = 0
@dataclass
class D:
    x: int
    y = 2
    z = y + 1
class Base:
    def __init__(self, v):
        self.v = v
class Sub(Base):
    def set(self):
        self.v = D(x=A)
        global count
        count += B
        return self.v.x, getattr(self, "v")`,
    },
    uses: {
      count: ["15 read", "16 write"],
      B: ["16 read"],
      "D.x": ["14 write", "17 read"],
      "D.y": ["8 read"],
      "Base.v": ["11 write", "14 write", "17 read"],
    },
  },
  TypeScript: {
    files: {
      "a.ts": `interface Opts { retry: { max: number }; name?: string; on(e: string): void }
type U = Opts & { extra: number };
class Api { #p = 1; constructor(private o: Opts) {} run() { return this.o.retry.max + this.#p; } }
export const api = new Api({ retry: { max: 1 }, on() {} });
function helper(cb: (o: U) => void, { a }: { a: string }) { return helper; }
helper((o) => o.extra, { a: "x" });
const impl: Opts = { retry: { max: 2 }, on(e) { api.run(); } };
function make() { return { go() {}, n: 1, w: wrap(() => 1) }; }
const { n, go } = make();
make().w(); go(); n;
export default { data: 1 };`,
    },
    uses: {
      "retry.max": ["3 read", "4 write", "7 write"],
      "U.extra": ["6 read"],
      "Api.#p": ["3 read"],
      "Api.o": ["3 read"],
      api: ["7 read"],
      helper: ["6 call", "5 read"],
      "helper.a": ["5 read", "6 write"],
      "make.n": ["9 read"],
      "make.w": ["10 call"],
    },
  },
  Ruby: {
    files: {
      "a.rb": `class Cart
  MAX = 3
  attr_reader :items
  def initialize; @items = []; end
  def full?; @items.size > MAX; end
  before :full?
end
Cart.new.items`,
    },
    uses: { "Cart.MAX": ["5 read"], "Cart.@items": ["4 write", "5 read"] },
  },
  PHP: {
    files: {
      "a.php": `<?php
interface I { function m(); }
class C { const K = 1; private int $n = 0; static $s; function f() { $this->n = self::K; return self::$s . $this->n; } }
$o = new class implements I { function m() {} };`,
    },
    uses: { "C.K": ["3 read"], "C.n": ["3 write", "3 read"], "C.s": ["3 read"] },
  },
  Kotlin: {
    files: {
      "a.kt": `interface F { fun m(): Int }
data class P(val x: Int) { fun t() = "$x \${x}" }
enum class C { R }
val o = object : F { override fun m() = P(x = 1).x + C.R.ordinal }`,
    },
    uses: { "P.x": ["2 read", "4 write", "4 read"], "C.R": ["4 read"] },
  },
  "C#": {
    files: {
      "a.cs": `enum T { Gold = 1, Tin }
class K { public int N { get; set; } int f, g = 2; K M() { f = g; return new K { N = (int)T.Gold }; } }`,
    },
    uses: { "T.Gold": ["2 read"], "K.N": ["2 write"], "K.f": ["2 write"], "K.g": ["2 read"] },
  },
  Lua: {
    files: {
      "a.lua": `local M = { limit = 3 }
function M:go() self.n = M.limit; return self.n end
return M`,
    },
    uses: { "M.limit": ["2 read"], "M.n": ["2 write", "2 read"] },
  },
  Zig: {
    files: {
      "a.zig": `const C = enum { red, blue };
const P = struct { x: u8, fn f(self: P) u8 { return self.x; } };
fn g() P { _ = C.red; _ = .blue; return P{ .x = 1 }; }`,
    },
    uses: { "C.red": ["3 read"], "C.blue": ["3 read?"], "P.x": ["2 read", "3 write"] },
  },
  Bash: {
    files: {
      "a.sh": `LIMIT=3
go() { echo "$LIMIT" go; }`,
    },
    uses: { LIMIT: ["2 read"], go: [] },
  },
  Scala: {
    files: {
      "a.scala": `trait F { def m: Int }
case class P(x: Int) { val y = x }
object O { val f = new F { def m = P(x = 1).y } }`,
    },
    uses: { "P.x": ["2 call", "3 write"], "P.y": ["3 call"] },
  },
  Elixir: {
    files: {
      "a.ex": `defmodule U do
  @max 3
  defstruct [:name, age: 1]
  def f(u), do: u.name + @max + %U{age: 2}
end`,
    },
    uses: { "U.max": ["4 read"], "U.name": ["4 call?"] },
  },
};

describe("fields, constants and their reads and writes", () => {
  it.each(Object.entries(LANGUAGES))("in %s", async (_, { files, uses: expected }) => {
    const { uses } = await graphOf(files);
    expect(Object.fromEntries(Object.keys(expected).map((name) => [name, uses(name)]))).toEqual(expected);
  });

  it("keeps a field apart from a method of its name", async () => {
    const { uses } = await graphOf(LANGUAGES.Java.files);
    expect(uses("A.size", 0)).toEqual(["14 call", "15 call", "16 read"]);
    expect(uses("A.size", 1)).toEqual(["8 read", "10 write", "11 write"]);
  });

  it("follows properties and callable objects", async () => {
    const { uses } = await graphOf({
      "K.cs": `class Tank { public bool IsDry => true; }
class Valve { bool Check(Tank t) { return t.IsDry; } }`,
      "car.ts": `export class Car { get isFull() { return true } }
export function full(c: Car) { return c.isFull }`,
      "shelf.py": `class Shelf:
    @property
    def is_full(self):
        return True
    def __call__(self):
        return 1

def check():
    s = Shelf()
    s()
    return s.is_full`,
    });
    expect(["Shelf.is_full", "Shelf.__call__", "Car.isFull", "Tank.IsDry"].map((name) => uses(name))).toEqual([
      ["11 read"],
      ["10 call"],
      ["2 read"],
      ["2 read"],
    ]);
  });

  it("follows functions through wrappers, and props into components", async () => {
    const { uses } = await graphOf({
      ...{
        "Field.tsx": `import { forwardRef, memo } from 'react'
export const Field = forwardRef<HTMLInputElement, {}>((props, ref) => <input ref={ref} />)
function RowInner() { return <tr /> }
export default memo(RowInner)`,
        "Form.tsx": `import { useCallback } from 'react'
import { traced } from 'tracing'
import Row, { Field } from './Field'
import { audit } from './audit'
export const syncAll = traced('sync')(function* () { audit('sync') })
export function Form() {
  const onSave = useCallback(() => { audit('save') }, [])
  const onReset = () => { audit('reset') }
  return <form onSubmit={onSave} onReset={() => onReset()}><Field /><Row /></form>
}`,
      },
      "Tag.tsx":
        "interface Props { tone: string }\nconst Tag = ({ tone }: Props) => tone;\nconst tag = <Tag tone='red' />;",
    });
    expect(uses("onSave")).toEqual(["9 read"]);
    expect(uses("RowInner")).toEqual(["Form.tsx:9 call", "4 read"]);
    expect(uses("Props.tone")).toEqual(["2 read", "3 write"]);
  });

  it("knows Lombok's accessors, and counts their calls for the field", async () => {
    const { uses } = await graphOf({
      "Alarm.java": `package zoo;
public class Alarm { void ring(Cage c) { c.getKeeper().page(); } }`,
      "Cage.java": `package zoo;
import lombok.Data;
@Data
public class Cage { private Keeper keeper; }`,
      "Keeper.java": `package zoo;
public class Keeper { public void page() {} }`,
    });
    expect(uses("Cage.getKeeper")).toEqual(["Alarm.java:2 call"]);
    expect(uses("Cage.keeper")).toEqual(["Alarm.java:2 read"]);
    expect(uses("Keeper.page")).toEqual(["Alarm.java:2 call"]);
  });

  it("reads C#'s extension blocks and a script's directives", async () => {
    const { uses } = await graphOf({
      "Ext.cs": `namespace Farm;
public class Barn { public int Cows; }
public static class BarnExtras
{
    extension(Barn barn)
    {
        public int Legs() => barn.Cows * 4;
        public bool IsEmpty => barn.Cows == 0;
    }
    public static int Tails(this Barn barn) => barn.Cows;
}`,
      "Use.cs": `namespace Farm;
public class Census
{
    public int Count(Barn b) { return b.Legs() + b.Tails(); }
}`,
    });
    expect(uses("Barn.Legs")).toEqual(["Use.cs:4 call"]);
    expect(await factsOf("a.csx", '#r "nuget: Dapper"\nvar x = 1;')).toMatchObject({ firstErrorLine: null });
  });

  it("finds a nested type from an extension of its owner", async () => {
    const { uses } = await graphOf({
      "A.swift": `struct Slot { let open: Bool }
struct Garage { private func makeKey(code: Int) -> Int { code } }`,
      "B.swift": `struct Rack { struct Slot { let n: Int } }
protocol Locking {}
extension Locking { func makeKey() -> Int { 1 } }`,
      "C.swift": `extension Rack { func firstSlot() -> Slot { return Slot(n: 1) } }
struct Door: Locking { func unlock() -> Int { return makeKey() } }`,
    });
    expect(uses("Slot")).toEqual([]);
    expect(uses("Rack.Slot")).toEqual(["C.swift:1 call", "C.swift:1 read"]);
  });

  it("takes a test's parameter for a use of the nearest fixture", async () => {
    const fixture = "import pytest\n@pytest.fixture\ndef cart(): pass";
    const { uses } = await graphOf({
      "conftest.py": fixture,
      "a/conftest.py": fixture,
      "a/test_a.py": "def test_a(cart): pass",
    });
    expect(uses("a/conftest.py:cart")).toEqual(["a/test_a.py:1 read"]);
    expect(uses("conftest.py:cart")).toEqual([]);
  });
});

describe("implementers", () => {
  const linesOf = (found) => found.map(({ symbol }) => symbol.nameLine).sort((a, b) => a - b);

  it.each([
    ["Java", "Factory", "create", 13],
    ["Kotlin", "F", "m", 4],
    ["Scala", "F", "m", 3],
    ["PHP", "I", "m", 4],
  ])("include an anonymous class in %s", async (language, type, method, line) => {
    const { graph, symbol } = await graphOf(LANGUAGES[language].files);
    expect(linesOf(graph.subtypes(symbol(type)))).toEqual([line]);
    expect(linesOf(graph.overrides(symbol(`${type}.${method}`)))).toEqual([line]);
  });

  it("include object literals, whether their type is stated or expected", async () => {
    const { graph, symbol } = await graphOf(LANGUAGES.TypeScript.files);
    expect(linesOf(graph.overrides(symbol("Opts.on")))).toEqual([4, 7]);
    expect(linesOf(graph.subtypes(symbol("Opts")))).toEqual([4, 7]);
  });

  it("include impls for foreign types, each under its own trait", async () => {
    const { graph, symbol } = await graphOf(LANGUAGES.Rust.files);
    expect(graph.subtypes(symbol("Extract")).map(label)).toEqual(["Uri", "()", "Option", "Pt"]);
    expect(linesOf(graph.overrides(symbol("Extract.extract")))).toEqual([6, 7, 8, 9]);
    expect(linesOf(graph.overrides(symbol("Other.extract")))).toEqual([10]);
  });
});

it("orders possible uses by likelihood", async () => {
  const { uses } = await graphOf({
    "door.ts": "export interface Shut { close(): void }\nexport class Door implements Shut { close() {} }",
    "a.ts": "export function a(x) { x.close(); }",
    "b.ts": "export function b(frontDoor) { frontDoor.close(); }",
    "c.ts": 'import { Shut } from "./door";\nexport function c(x: Shut) { x.close(); }',
  });
  expect(uses("Door.close")).toEqual(["c.ts:2 call?", "b.ts:1 call?", "a.ts:1 call?"]);
});

it("reads the users of a factory before the many files that only share a method's name", async () => {
  const busy = `function busy(d: Date) { d.close(); ${"work();".repeat(300)} }`;
  const { graph, symbol } = await graphOf({
    ...Object.fromEntries(Array.from({ length: 130 }, (_, n) => [`app/${n}.ts`, busy])),
    "lib/door.ts": "export class Door { close() {} }",
    "make/factory.ts": 'import { Door } from "../lib/door";\nexport function open() { return new Door(); }',
    "web/far.ts": 'import { open } from "../make/factory";\nopen().close();',
  });
  expect(graph.callers(symbol("Door.close"), 10)).toMatchObject({
    sites: [{ path: "web/far.ts", confidence: "resolved" }],
    truncated: true,
  });
});

it("tells overloads apart by how well the arguments convert", async () => {
  const { uses } = await graphOf({
    "A.java": `class A extends B {
  void f(long n) {} void f(Integer n) {} void f(B b) {} void f(CharSequence s) {} void f(boolean... all) {}
  void run(A self, String s) {
    f(1);
    f(self);
    f(s + "");
    f("a" + s);
    f(new boolean[] {});
    f(2.5f);
  }
}`,
    "B.java": "class B { void f(float n) {} }",
  });
  const resolved = (found: string[]) => found.filter((use) => !use.endsWith("?"));
  expect([0, 1, 2, 3, 4].map((position) => resolved(uses("A.f", position)))).toEqual([
    ["4 call"],
    [],
    ["5 call"],
    ["7 call"],
    ["8 call"],
  ]);
  expect(resolved(uses("B.f"))).toEqual(["A.java:9 call"]);
  expect(uses("A.f", 1)).toEqual(["6 call?"]);
});

it("follows C++ through a test's fixture, a nested owner, and a type that only a source file completes", async () => {
  const { uses } = await graphOf({
    "list.h":
      "class Iterator { void Next(); };\ntemplate <class Key> class List { class Iterator { void Next(); int at; }; Key k; };\ntemplate <class Key> void List<Key>::Iterator::Next() { at++; }\ntypedef struct impl handle;",
    "list_test.cc": "typedef int Key;\nclass ListTest { int rows; };\nTEST_F(ListTest, Adds) { rows = 1; }",
    "impl.c": '#include "list.h"\nstruct impl { int fd; };\nint f(handle *all) { return all[1].fd; }',
  });
  expect(["Iterator.at", "Key", "ListTest.rows", "impl.fd"].map((name) => uses(name))).toEqual([
    ["3 write"],
    [],
    ["3 write"],
    ["3 read"],
  ]);
});

it("infers what is passed to a callback, taken apart, spread, or given by a getter", async () => {
  const { uses } = await graphOf({
    "a.ts": `interface Ctx { body: string; head: { size: number } }
interface Route { (handler: (c: Ctx) => void): void; (path: string, handler: (c: Ctx) => void): void }
class App { on!: Route; get last(): Ctx { throw 1; } }
new App().on("/", (c) => c.body);
new App().on(({ head: { size } }) => size);
const copy = { ...new App().last, ...DEFAULTS };
const DEFAULTS = Object.freeze({ depth: 1 });
copy.depth; new App().last.body;`,
  });
  expect(["Ctx.body", "head.size", "DEFAULTS.depth"].map((name) => uses(name))).toEqual([
    ["4 read", "8 read"],
    ["5 read"],
    ["8 read"],
  ]);
});

it("takes an untyped variable for the one type that has its members, unless those are too common", async () => {
  const { uses } = await graphOf({
    "a.py":
      "class Reply:\n    status_code = 0\n    url = 0\n    text = 0\ndef sure(r):\n    r.status_code, r.url\ndef unsure(r):\n    r.text, r.url",
  });
  expect(uses("Reply.url")).toEqual(["6 read", "8 read?"]);
});

it("takes a conditional import and its fallback for two possible meanings", async () => {
  const { uses } = await graphOf({
    "win.py": "def console(): pass",
    "compat.py": "if WIN:\n    from win import console\nelse:\n    def console(): pass\nconsole()",
  });
  expect([uses("win.py:console"), uses("compat.py:console")]).toEqual([["compat.py:5 call?"], ["5 call?"]]);
});
