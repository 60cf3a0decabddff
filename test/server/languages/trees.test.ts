import { expect, it } from "vitest";
import { factsOf, textOf, typeText } from "../../support/syntax.ts";

it.each([
  ["a.py", "x = (await a.b(1)[0] or c).total", "(a.b()[] or c)"],
  ["a.ts", "x = (await a?.b<T>(')')!)[0]\n  // .c\n  .total", "a.b()[]"],
  ["a.go", "package a\nvar x = (*a.b()[1:][0]).(c.D).total", "{c.D}"],
  ["A.java", "class A { int x = (c ? a.b()[0] : d).total; }", "(a.b()[] or d)"],
  ["A.cs", "class A { int x = a?.B<T>()![0].total; }", "a.B()[]"],
  ["a.rs", "fn f() { a.b::<T>()?.await.0.total; }", "a.b()[0]"],
  ["a.rs", "fn f() { assert!(a.b(1).c().total); }", "a.b().c()"],
  ["a.cpp", "int x = (*a)->b<T>()[0].total;", "a.b()[]"],
  ["a.kt", "val x = a?.b(1) { it }!!.total", "a.b()"],
  ["a.swift", "let x = a?.b(n: 1)![0].total", "a.b()[]"],
  ["a.php", "<?php $x = A::b()?->c[0]->total;", "A.b().c[]"],
  ["a.dart", "var x = a!.b<T>(1)[0].total;", "a.b()[]"],
])("reads the receiver in %s: %s", async (path, text, expected) => {
  const { references } = await factsOf(path, text);
  expect(textOf(references.find(({ name }) => name === "total").receiver)).toBe(expected);
});

it.each([
  ["a.py", 'def f() -> "list[a.B] | None": pass', "list<a.B>"],
  ["a.py", "def f() -> t.Callable[[A, B], C]: pass", "t.Callable<A, B, C>"],
  ["a.ts", "function f(): readonly (A | null)[] {}", "A[]"],
  ["a.ts", 'function f(): (a: A["b"]) => [B, C] {}', "(typeof {A}.b) => (B, C)"],
  ["a.go", "package a\nfunc f() (a, b map[K]*c.D[E], err error)", "(c.D<E>[], c.D<E>[], error)"],
  ["A.java", "class A { a.B<? extends C>[][] f() {} }", "a.B<C>[][]"],
  ["a.rs", "fn f<'a>() -> &'a mut a::B<'a, dyn C + Send> {}", "a.B<C | Send>"],
  ["a.zig", "fn f() ![]const a.B {}", "a.B[]"],
])("reads the type in %s: %s", async (path, text, expected) => {
  const { symbols } = await factsOf(path, text);
  expect(typeText(symbols.find(({ name }) => name === "f").declared)).toBe(expected);
});

it.each([
  ["a.py", "def f(a, b: int = 1, *c): pass"],
  ["a.js", "function f(a, b = 1, ...c) {}"],
  ["a.ts", "function f(a: A, b?: B, ...c: C[]) {}"],
  ["A.cs", "class A { void f(int a, int b = 1, params int[] c) {} }"],
  ["a.kt", "fun f(a: Int, b: Int = 1, vararg c: Int) {}"],
  ["a.swift", "func f(a: Int, b: Int = 1, c: Int...) {}"],
  ["a.scala", "def f(a: Int, b: Int = 1, c: Int*) = 1"],
  ["a.php", "<?php function f($a, $b = 1, ...$c) {}"],
  ["a.rb", "def f(a, b = 1, *c)\nend"],
])("records what a function takes in %s", async (path, text) => {
  const { parameters, isVariadic } = (await factsOf(path, text)).symbols.find(({ name }) => name === "f");
  expect([parameters.map(({ isOptional }) => Boolean(isOptional)), isVariadic]).toEqual([[false, true, true], true]);
});

it("counts a call's arguments, unless a list is spread", async () => {
  const { references } = await factsOf("a.py", 'f(1, "a,b",  # c, d\n  k=[2, 3])\nf(*rest)\n');
  expect(references.filter(({ name }) => name === "f").map((call) => call.arguments)).toEqual([
    { count: 3, labels: ["k"] },
    null,
  ]);
});

it("reads a call of thousands of literals", async () => {
  const { references } = await factsOf("a.ts", `f(${"{ a: 1 },".repeat(8000)});`);
  expect(textOf(references.at(-1).receiver)).toBe("f[7999]");
});

it("reads an expression of thousands of terms", async () => {
  const { references } = await factsOf("a.js", `x = (${Array(3000).fill("a").join(" || ")}).b${".c()".repeat(500)};`);
  expect(references.filter(({ name }) => name === "c").length).toBeGreaterThan(400);
});
