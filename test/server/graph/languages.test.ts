import { describe, expect, it } from "vitest";
import { graphOf } from "../../support/call-graph.ts";

type Case = { files: Record<string, string>; callers: Record<string, string[]> };

// Each has a namesake that must not get the calls.
const CASES: Record<string, Case> = {
  Rust: {
    files: {
      "Cargo.toml": '[package]\nname = "shop"',
      "src/lib.rs": "pub mod cart;\nmod bill;\nmod till;\npub use cart::tax as vat;\nfn root() { cart::tax(); }",
      "src/cart.rs": `pub struct Cart { n: u8 }
        impl Cart { pub fn new() -> Self { Cart { n: 0 } } pub fn total(&self) {} fn own(&self) { self.total(); } }
        pub fn tax() {}
        mod tests { use super::*; fn inner() { tax(); } }`,
      "src/bill.rs": "pub struct Bill;\nimpl Bill { pub fn total(&self) {} }\npub fn tax() {}",
      "src/till.rs": `use crate::cart::{self, Cart};
        impl Cart { fn apart(&self) { self.total(); } }
        fn built() { let c = Cart::new(); c.total(); cart::tax(); }
        fn boxed(c: Option<Box<Cart>>) { c.unwrap().total(); crate::cart::tax(); }`,
      "tests/outer.rs": "use shop::vat;\nfn outer() { vat(); shop::cart::Cart::new().total(); }",
    },
    callers: {
      "Cart.total": ["Cart.own", "Cart.apart", "built", "boxed", "outer"],
      "src/cart.rs:tax": ["tests.inner", "root", "built", "boxed", "outer"],
      "Bill.total": [],
      "src/bill.rs:tax": [],
    },
  },
  Java: {
    files: {
      "shop/Cart.java": "package shop;\npublic class Cart { Cart() {} int total() { return 0; } static void tax() {} }",
      "old/Cart.java": "package old;\npublic class Cart { int total() { return 0; } }",
      "shop/Big.java":
        "package shop;\nclass Big extends Cart { Cart next; Big next() {} int sum(int total) { return total(); } void link() { next.total(); } }",
      "app/Till.java": `package app;\nimport shop.Cart;\nimport static shop.Cart.tax;
        class Till { List<Cart> all; void field() { all.get(0).total(); tax(); } void made() { var c = new Cart(); c.total(); } }`,
      "app/Star.java": "package app;\nimport shop.*;\nclass Star { void run(Cart c) { c.total(); shop.Cart.tax(); } }",
    },
    callers: {
      "shop/Cart.java:Cart.total": ["Big.sum", "Big.link", "Star.run", "Till.field", "Till.made"],
      "Cart.tax": ["Star.run", "Till.field"],
      "Cart.Cart": ["Till.made"],
      "old/Cart.java:Cart.total": [],
    },
  },
  Kotlin: {
    files: {
      "shop/Cart.kt":
        "package shop\nclass Cart {\n fun total() {}\n companion object {\n fun empty(): Cart = Cart()\n }\n}\nfun tax() {}\nfun String.shout() {}\n",
      "old/Bill.kt": "package old\nclass Bill {\n fun total() {}\n}\nfun tax() {}\n",
      "app/Till.kt": `package app\nimport shop.Cart\nimport shop.tax as vat\nimport shop.shout
        fun made() {\n val c = Cart()\n c.total()\n vat()\n}\nfun named(s: String) {\n s.shout()\n Cart.empty().total()\n}\n`,
      "app/Old.java": "package app;\nimport shop.Cart;\nclass Old { void run(Cart c) { c.total(); } }",
    },
    callers: {
      "Cart.total": ["Old.run", "made", "named"],
      "shop/Cart.kt:tax": ["made"],
      "String.shout": ["named"],
      "Bill.total": [],
    },
  },
  Scala: {
    files: {
      "shop/Cart.scala":
        "package shop\nclass Cart { def total(): Int = 0 }\nobject Cart { def empty: Cart = new Cart }",
      "old/Bill.scala": "package old\nclass Bill { def total(): Int = 0 }",
      "app/Till.scala": `package app\nimport shop.{Cart => Basket}
        object Till {\n def typed(c: Basket) = c.total()\n def made() = Basket.empty.total()\n}`,
    },
    callers: { "Cart.total": ["Till.typed", "Till.made"], "Bill.total": [] },
  },
  C: {
    files: {
      "cart.h": "int total(void);",
      "cart.c": '#include "cart.h"\nstatic int tax(void) { return 0; }\nint total(void) { return tax(); }',
      "bill.c": "static int tax(void) { return 1; }\nint bill(void) { return tax(); }",
      "main.c": '#include "cart.h"\nint main(void) { return total() + bill(); }',
    },
    callers: { "cart.c:total": ["main"], "cart.h:total": ["main"], "cart.c:tax": ["total"], bill: ["main"] },
  },
  "C++": {
    files: {
      "cart.hpp": "namespace shop { class Cart { public: int total(); int sum(); }; void tax(); }",
      "cart.cpp":
        '#include "cart.hpp"\nnamespace shop { int Cart::total() { return 0; } int Cart::sum() { return total(); } }',
      "bill.hpp": "namespace old { class Bill { public: int total(); }; void tax(); }",
      "main.cpp": `#include "cart.hpp"
        void owned(std::unique_ptr<shop::Cart> c) { c->total(); shop::tax(); }
        using namespace shop;
        void plain() { Cart c; c.total(); }`,
    },
    callers: {
      "cart.cpp:Cart.total": ["Cart.sum", "owned", "plain"],
      "cart.hpp:tax": ["owned"],
      "bill.hpp:tax": [],
      "Bill.total": [],
    },
  },
  Swift: {
    files: {
      "Cart.swift": "struct Cart {\n init() {}\n func total() {}\n}\nstruct Bill {\n func total() {}\n}",
      "More.swift": "extension Cart {\n func sum() { total() }\n}",
      "Till.swift": "func made() {\n let c = Cart()\n c.total()\n c.sum()\n}\nfunc typed(c: Cart?) { c?.total() }",
    },
    callers: {
      "Cart.total": ["Cart.sum", "made", "typed"],
      "Cart.sum": ["made"],
      "Cart.init": ["made"],
      "Bill.total": [],
    },
  },
  Ruby: {
    files: {
      "lib/cart.rb":
        "module Shop\n module Taxed\n def tax; end\n end\n class Cart\n include Taxed\n def initialize; end\n def total\n tax\n end\n end\nend",
      "lib/bill.rb": "class Bill\n def total; end\n def tax; end\nend",
      "lib/till.rb": `require_relative "cart"\nmodule Shop\n class Till\n def initialize\n @cart = Cart.new\n end
        def field\n @cart.total\n end\n end\nend\ndef made\n Shop::Cart.new.total\nend`,
    },
    callers: {
      "Cart.total": ["Till.field", "made"],
      "Taxed.tax": ["Cart.total"],
      "Cart.initialize": ["Till.initialize", "made"],
      "Bill.total": ["Till.field?"],
      "Bill.tax": [],
    },
  },
  PHP: {
    files: {
      "Shop/Cart.php":
        "<?php namespace Shop;\nclass Cart { function total() {} static function make(): static {} }\nclass Bill { function total() {} }",
      "helpers.php": "<?php function tax() {}",
      "App/Till.php": `<?php namespace App;\nuse Shop\\Cart as Basket;
        class Till { function __construct(private Basket $cart) {} function cart() {} function field() { $this->cart->total(); tax(); }
          /** @return \\Shop\\Cart */ function get() {} function documented() { $this->get()->total(); }
          function any($c) { return new $c(1); } function dynamic() { $this->any()->total(); }
          function made() { Basket::make()->total(); } function full() { $c = new \\Shop\\Cart(); $c->total(); } }`,
    },
    callers: {
      "Cart.total": ["Till.field", "Till.made", "Till.full", "Till.documented", "Till.dynamic?"],
      tax: ["Till.field"],
      "Bill.total": ["Till.dynamic?"],
    },
  },
  Zig: {
    files: {
      "cart.zig":
        "pub const Cart = struct { pub fn init() Cart { return .{}; } pub fn total(self: *Cart) void {} };\npub fn tax() void {}",
      "bill.zig": "pub const Bill = struct { pub fn total(self: Bill) void {} };\npub fn tax() void {}",
      "main.zig": `const cart = @import("cart.zig");\nconst Cart = cart.Cart;
        fn made() void { var c = Cart.init(); c.total(); cart.tax(); }\nfn typed(c: *const Cart) void { c.total(); }`,
    },
    callers: { "Cart.total": ["made", "typed"], "cart.zig:tax": ["made"], "Bill.total": [], "bill.zig:tax": [] },
  },
  Elixir: {
    files: {
      "cart.ex": "defmodule Shop.Cart do\n def total(c), do: c\n def sum(c), do: total(c)\nend",
      "bill.ex": "defmodule Shop.Bill do\n def total(c), do: c\nend",
      "till.ex": `defmodule App.Till do\n alias Shop.Cart\n def aliased(c), do: c |> Cart.total()
        def full(c), do: Shop.Cart.total(c)\nend`,
      "web.ex": "defmodule App.Web do\n import Shop.Cart\n def bare(c), do: total(c)\nend",
    },
    callers: { "Cart.total": ["Cart.sum", "Till.aliased", "Till.full", "Web.bare"], "Bill.total": [] },
  },
  Lua: {
    files: {
      "lua/shop/cart.lua": "local M = {}\nfunction M.total() end\nfunction M:sum() self.total() end\nreturn M",
      "lua/shop/bill.lua": "local M = {}\nfunction M.total() end\nreturn M",
      "main.lua": 'local cart = require("shop.cart")\nlocal function run() cart.total() end',
    },
    callers: { "lua/shop/cart.lua:M.total": ["M.sum", "run"], "lua/shop/bill.lua:M.total": [] },
  },
  Bash: {
    files: {
      "lib/cart.sh": "total() { :; }",
      "lib/bill.sh": "total() { :; }",
      "main.sh": "source lib/cart.sh\nrun() { total 1; }",
    },
    callers: { "lib/cart.sh:total": ["run"], "lib/bill.sh:total": [] },
  },
  Haskell: {
    files: {
      "Shop/Cart.hs": "module Shop.Cart where\ntotal :: Int -> Int\ntotal x = x\n",
      "Shop/Bill.hs": "module Shop.Bill where\ntotal :: Int -> Int\ntotal x = x\n",
      "A.hs": "module A where\nimport Shop.Cart (total)\nlisted x = total x\n",
      "B.hs": "module B where\nimport qualified Shop.Cart as C\nprefixed x = C.total x\n",
      "C.hs": "module Whole where\nimport Shop.Cart\nwhole xs = map total xs\n",
    },
    callers: { "Shop/Cart.hs:total": ["listed", "prefixed", "whole"], "Shop/Bill.hs:total": [] },
  },
};

describe("callers across files", () => {
  it.each(Object.entries(CASES))("in %s", async (_language, { files, callers: expected }) => {
    const { callers } = await graphOf(files);
    for (const [name, names] of Object.entries(expected))
      expect.soft(callers(name).sort(), name).toEqual(names.toSorted());
  });
});
