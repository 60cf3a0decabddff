import { describe, expect, it } from "vitest";
import { summaryOf } from "../../support/syntax.ts";

const SOURCE = `from .mail import Mailer as Post
LIMIT = 3
class Cart(Base):
    """A cart."""
    def __init__(self, post: Post): self.post = post
    @property
    def size(self) -> int: return len(self.items)
def test_adds():
    Cart(Post())`;

describe("Python", () => {
  it("gives definitions, imports, calls and tests", async () => {
    expect(await summaryOf("test_cart.py", SOURCE)).toMatchInlineSnapshot(`
      "2-2 constant LIMIT | LIMIT = 3
      3-7 class Cart | class Cart(Base) | is Base | doc A cart.
      5-5 constructor Cart > __init__ | def __init__(self, post: Post) | takes self, post: Post
      7-7 property Cart > size | def size(self) -> int | takes self | gives int
      8-9 function test_adds | def test_adds()
      imports: .mail Mailer as Post
      calls: property, len, Cart, Post
      tests: test_adds"
    `);
  });

  it("gives the same with CRLF", async () => {
    expect(await summaryOf("test_cart.py", SOURCE.replaceAll("\n", "\r\n"))).toBe(
      await summaryOf("test_cart.py", SOURCE),
    );
  });
});
