import { describe, expect, it } from "vitest";
import { graphOf } from "../../support/call-graph.ts";
import { summaryOf } from "../../support/syntax.ts";

const SOURCE = `#include "mail.h"
namespace shop::cart {
SHOP_NAMESPACE_BEGIN
using mail::Mailer;
// A cart.
template <typename T> class SHOP_EXPORT Cart final : public Base<T> {
 public:
  Cart(int size = 1) : size_(size) {}
  Cart(const Cart&) = delete;
  ~Cart();
  virtual const T& get() const LOCKS_EXCLUDED(mu_) = 0;
  operator bool() const;
  friend void swap(Cart& a);
 private:
  int size_ GUARDED_BY(mu_);
};
SHOP_FLAG(int, port, 80, "The port");
template <> auto Cart<int>::total(Rate* shop_nonnull rate) -> int {
  Lock lock(mu_);
  return tax::eu::apply<int>(rate->get());
}
SHOP_NAMESPACE_END
}
TEST(Cart, Adds) {}
TEST_CASE("removes", "[cart]") {}`;

describe("C++", () => {
  it("gives definitions, imports, calls and tests", async () => {
    expect(await summaryOf("cart.h", SOURCE)).toMatchInlineSnapshot(`
      "6-16 class shop.cart > Cart | template <typename T> class SHOP_EXPORT Cart final : public Base<T> | is Base<T> | doc A cart.
      8-8 constructor shop.cart > Cart > Cart | Cart(int size = 1) | takes size: int
      9-9 constructor shop.cart > Cart > Cart | Cart(const Cart&) = delete | takes const Cart&
      10-10 method shop.cart > Cart > ~Cart | ~Cart()
      11-11 method shop.cart > Cart > get | virtual const T& get() const LOCKS_EXCLUDED(mu_) = 0 | gives const T&
      12-12 method shop.cart > Cart > operator bool | operator bool() const
      18-21 method shop.cart > Cart > total | template <> auto Cart<int>::total(Rate* shop_nonnull rate) -> int | takes rate: Rate* shop_nonnull | gives int
      imports: mail.h *, mail Mailer
      calls: SHOP_FLAG, tax.eu.apply, rate.get, TEST, TEST_CASE
      tests: Adds, removes"
    `);
  });

  it("gives the same with CRLF", async () => {
    expect(await summaryOf("cart.h", SOURCE.replaceAll("\n", "\r\n"))).toBe(await summaryOf("cart.h", SOURCE));
  });

  it("gives enough to resolve calls across files", async () => {
    const { callers } = await graphOf({
      "mail.h": "namespace mail { class Mailer { public: void send(); }; }",
      "mail.cc": '#include "mail.h"\nnamespace mail { void Mailer::send() {} }',
      "cart.cc":
        '#include "mail.h"\nstruct Pipe { void send() {} };\nvoid run() { auto m = std::make_unique<mail::Mailer>(); m->send(); }',
    });
    expect(callers("mail.cc:Mailer.send")).toEqual(["run"]);
    expect(callers("Pipe.send")).toEqual([]);
  });
});
