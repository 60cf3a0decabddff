import { describe, expect, it } from "vitest";
import { graphOf } from "../../support/call-graph.ts";
import { summaryOf } from "../../support/syntax.ts";

const SOURCE = `require_relative "mail"
module Shop
  # A cart.
  class Cart < Base
    include Priced
    MAX = 3
    attr_reader :owner, :items
    def initialize(owner, size = 1, *rest, tax: 2, &block)
      @mailer = Mailer.new("for #{owner.name}")
    end
    private def self.empty? = true
  end
end
def helper; end
it "adds" do end`;

describe("Ruby", () => {
  it("gives definitions, imports, calls and tests", async () => {
    expect(await summaryOf("cart.rb", SOURCE)).toMatchInlineSnapshot(`
      "2-13 module Shop | module Shop
      4-12 class Shop > Cart | class Cart < Base | is Base, Priced | doc A cart.
      6-6 constant Cart > MAX | MAX = 3
      7-7 property Cart > owner | attr_reader :owner, :items
      7-7 property Cart > items | attr_reader :owner, :items
      8-10 constructor Cart > initialize | def initialize(owner, size = 1, *rest, tax: 2, &block) | takes owner, size, rest, tax, block
      11-11 method Cart > empty? | private def self.empty?
      14-14 function helper | def helper
      imports: mail *
      calls: require_relative, include, attr_reader, Mailer, Mailer.new, owner.name, private, it
      tests: adds"
    `);
  });

  it("gives the same with CRLF", async () => {
    expect(await summaryOf("cart.rb", SOURCE.replaceAll("\n", "\r\n"))).toBe(await summaryOf("cart.rb", SOURCE));
  });

  it("gives enough to resolve calls across files", async () => {
    const { callers } = await graphOf({
      "mailer.rb": "module Shop\n class Mailer\n  def deliver; end\n end\n module Logs\n  def log; end\n end\nend",
      "cart.rb":
        "module Shop\n class Cart\n  include Logs\n  def initialize\n   @mailer = Shop::Mailer.new\n  end\n  def run\n   @mailer.deliver\n   log\n  end\n  def deliver; end\n end\nend",
    });
    expect(callers("Mailer.deliver")).toEqual(["Cart.run"]);
    expect(callers("Logs.log")).toEqual(["Cart.run"]);
    // Any code may set the field to another object.
    expect(callers("Cart.deliver")).toEqual(["Cart.run?"]);
  });
});
