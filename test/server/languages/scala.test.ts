import { describe, expect, it } from "vitest";
import { graphOf } from "../../support/call-graph.ts";
import { summaryOf } from "../../support/syntax.ts";

const SOURCE = `package shop.cart
import shop.util._
import shop.{Mailer => Post, User}
/** A cart. */
case class Cart[T](owner: User) extends Base(1) with Priced[T] {
  val items: List[T] = List()
  def total[A](rate: Rate)(implicit log: Log): Int = new Post(1).send(rate)
  test("adds") { total(1) }
}
trait Priced[T] { def price: Money }
enum Color { case Red }
object Registry { type Id = String }
extension (cart: Cart) def second: Int = 1`;

describe("Scala", () => {
  it("gives definitions, imports, calls and tests", async () => {
    expect(await summaryOf("Cart.scala", SOURCE)).toMatchInlineSnapshot(`
      "5-9 class shop.cart > Cart | case class Cart[T](owner: User) extends Base(1) with Priced[T] | takes owner: User | is Base, Priced<T> | doc A cart.
      6-6 property shop.cart > Cart > items | val items: List[T] = List() | gives List[T]
      7-7 method shop.cart > Cart > total | def total[A](rate: Rate)(implicit log: Log): Int | takes rate: Rate, log: Log | gives Int
      10-10 trait shop.cart > Priced | trait Priced[T]
      10-10 method shop.cart > Priced > price | def price: Money | gives Money
      11-11 enum shop.cart > Color | enum Color
      11-11 constant shop.cart > Color > Red | Red
      12-12 class shop.cart > Registry | object Registry
      12-12 type shop.cart > Registry > Id | type Id = String | gives String
      13-13 method shop.cart > Cart > second | def second: Int | gives Int
      imports: shop.util *, shop Mailer as Post, shop User
      calls: List, Post, {Post}.send, test, total
      tests: adds"
    `);
  });

  it("gives the same with CRLF", async () => {
    expect(await summaryOf("Cart.scala", SOURCE.replaceAll("\n", "\r\n"))).toBe(await summaryOf("Cart.scala", SOURCE));
  });

  it("gives enough to resolve calls across files", async () => {
    const { callers } = await graphOf({
      "Mailer.scala":
        "package shop.mail\nclass Mailer { def send: Int = 1 }\nobject Mailer { def open(): Mailer = new Mailer }",
      "Cart.scala":
        "package shop\nimport shop.mail.{Mailer => Post}\nobject Cart { def run(): Int = { val m = Post.open(); m.send } }",
    });
    expect(callers("Mailer.send")).toEqual(["Cart.run"]);
    expect(callers("Mailer.open")).toEqual(["Cart.run"]);
  });
});
