import { describe, expect, it } from "vitest";
import { graphOf } from "../../support/call-graph.ts";

describe("callers in C#", () => {
  it("does not take `int.TryParse` for the project's own", async () => {
    const { callers } = await graphOf({
      "Money.cs": `namespace Shop; class Money {
        public static bool TryParse(string s, out Money m) { return int.TryParse(s, out var n) && Guid.TryParse(s, out var g); }
        void Bare() { TryParse("", out var m); } }`,
      "Till.cs":
        'using Shop; class Till { void Read() { Money.TryParse("", out var m); System.Int32.TryParse("", out var n); } }',
    });
    expect(callers("Money.TryParse")).toEqual(["Money.Bare", "Till.Read"]);
  });

  it("tells overloads apart by their arguments", async () => {
    const { callers } = await graphOf({
      "Log.cs": `class Log { void Put(string s) {} void Put(int n) {} void Put(string s, int a, int b = 0) {}
        void Unsure() { Put(Other.Thing()); } void Two() { Put("", 1); } void Literal() { Put("a"); } void Typed(int n) { Put(n); } }`,
    });
    expect([0, 1, 2].map((position) => callers("Log.Put", position))).toEqual([
      ["Log.Literal", "Log.Unsure?"],
      ["Log.Typed", "Log.Unsure?"],
      ["Log.Two"],
    ]);
  });

  it("joins partial classes, and follows aliases, static and global usings", async () => {
    const { callers } = await graphOf({
      "A.cs": "namespace Shop.Core { partial class Cart { public static void Tax() {} } }",
      "B.cs": "namespace Shop.Core { partial class Cart { void Part() { Tax(); } } }",
      "C.cs": "using Basket = Shop.Core.Cart; class C { void Aliased() { Basket.Tax(); } }",
      "D.cs": "using static Shop.Core.Cart; class D { void Static() { Tax(); } }",
      "E.cs": "namespace Shop.Web; class E { void Outer() { Core.Cart.Tax(); } }",
      "F.cs": "namespace Old; class Cart { static void Tax() {} void Other() { Cart.Tax(); } }",
      "web/Usings.cs": "global using Shop.Core;",
      "web/pages/G.cs": "class G { void Global() { Cart.Tax(); } }",
    });
    expect(callers("A.cs:Cart.Tax")).toEqual(["Cart.Part", "C.Aliased", "D.Static", "E.Outer", "G.Global"]);
  });

  it("finds extension methods, and implementations behind an interface", async () => {
    const { callers } = await graphOf({
      "Sql.cs": `static class Sql { public static void Query(this IDbConnection c, string sql) {} }
        interface IStore { void Save(); } class Disk : IStore { public void Save() {} }`,
      "App.cs": `class App { IStore Store { get; } void Exact(IDbConnection c) { c.Query(""); Store.Save(); }
        void Derived(SqlConnection c) { c.Query(""); } }`,
    });
    expect(callers("Sql.Query")).toEqual(["App.Exact", "App.Derived?"]);
    expect([callers("IStore.Save"), callers("Disk.Save")]).toEqual([["App.Exact"], ["App.Exact?"]]);
  });
});
