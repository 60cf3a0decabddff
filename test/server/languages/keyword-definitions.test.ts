import { describe, expect, it } from "vitest";
import { factsOf, factsOrNull, outlineOf, summaryOf } from "../../support/syntax.ts";

describe("languages with no grammar", () => {
  it("gives extents, parents, parameters and comments", async () => {
    const groovy = `/// A cart.
abstract class Cart {
  // Sums.
  Future<int> total(int rate) async {
    if (rate > 0) {
      return round(rate);
    }
  }
}
void main() {}`;
    expect((await summaryOf("cart.groovy", groovy)).split("\n")).toEqual([
      "2-9 class Cart | abstract class Cart | doc A cart.",
      "4-8 method Cart > total | Future<int> total(int rate) async | takes int rate | doc Sums.",
      "10-10 function main | void main()",
    ]);
  });

  it.each([
    ["a.pl", "sub total\n{\n  1;\n}\n# sub old {", ["function total"]],
    [
      "a.jl",
      "module Shop\n  struct Cart\n  end\n  function add!(c)\n  end\nend",
      ["module Shop", "struct Shop.Cart", "function Shop.add!"],
    ],
    ["a.R", "total <- function(cart) {\n}", ["function total"]],
    ["a.clj", "(defn- add-item [cart]\n  cart)", ["function add-item"]],
    ["a.erl", "total(Cart) when Cart > 0 ->\n  1.", ["function total"]],
    ["a.m", "- (int)total {\n}", ["function total"]],
    [
      "a.m",
      "@interface Oven ()\n- (void)warm:(int)a\n  to:(int)b;\n@end\n@implementation Oven\n- (void)warm:(int)a to:(int)b\n{\n}\n@end",
      ["class Oven", "class Oven", "method Oven.warm"],
    ],
    ["a.h", "@protocol Hot;\n@interface Oven : NSObject\n- (void)warm:(int)a to:(int)b;\n@end", ["class Oven"]],
    ["a.ps1", "Function Get-Total {\r\n}\r\n", ["function Get-Total"]],
  ])("finds the definitions in %s", async (path, text, outline) => {
    expect(outlineOf(await factsOf(path, text))).toEqual(outline);
  });

  it("looks for none in data", async () => {
    expect(await factsOrNull("a.yaml", "class Cart")).toBeNull();
  });
});

describe("components", () => {
  it.each(["Cart.vue", "Cart.svelte"])("reads only the scripts of %s", async (path) => {
    const text =
      '<p>function fake() {}</p>\n<script lang="ts">\nfunction total(): number {}\n</script>\n<style>a {}</style>';
    expect(await summaryOf(path, text)).toBe("3-3 function total | function total(): number | gives number");
  });
});
