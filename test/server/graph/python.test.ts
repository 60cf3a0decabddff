import { describe, expect, it } from "vitest";
import { graphOf } from "../../support/call-graph.ts";

describe("callers in Python", () => {
  it("follows packages, relative imports, aliases and what `__init__` passes on", async () => {
    const { callers } = await graphOf({
      "src/shop/__init__.py": "from .tax import rate as vat",
      "src/shop/tax.py": "def rate(): pass",
      "src/shop/cart.py": "from . import tax\ndef relative(): tax.rate()",
      "src/loose/deep/fee.py": "def fee(): pass",
      "a.py": "import shop.tax\nimport loose.deep.fee\ndef dotted():\n  shop.tax.rate()\n  loose.deep.fee.fee()",
      "b.py": "from shop import vat\ndef passed(): vat()",
      "c.py": "from shop.tax import *\ndef star(): rate()",
      "d.py": "from numpy import rate\nimport os\ndef other():\n  rate()\n  os.path.rate()",
    });
    expect(callers("rate").sort()).toEqual(["dotted", "passed", "relative", "star"]);
    expect(callers("fee")).toEqual(["dotted"]);
  });

  it("knows self, super, attributes, annotations and context managers", async () => {
    const { callers } = await graphOf({
      "mail.py": `class Mailer:
  def __init__(self): pass
  def __enter__(self): return self
  def send(self): pass
  @classmethod
  def make(cls): return cls()
class Loud(Mailer):
  def send(self): super().send()`,
      "outbox.py": `from typing import Optional
from mail import Mailer
class Outbox:
  def __init__(self): self.mailer = Mailer()
  def send(self): self.mailer.send()
def annotated(m: Optional["Mailer"]): m.send()
def managed():
  with Mailer.make() as m: m.send()
def unknown(m): m.send()`,
    });
    expect(callers("Mailer.send")).toEqual(["Loud.send", "Outbox.send", "annotated", "managed", "unknown?"]);
    // What a field holds and what a function returns are inferred, and so rule nothing out.
    expect(callers("Outbox.send")).toEqual(["unknown?", "Outbox.send?", "managed?"]);
    expect(callers("Mailer.__init__")).toEqual(["Mailer.make", "Outbox.__init__"]);
  });

  it("does not take a method for a bare name, nor a built-in's method for the project's", async () => {
    const { callers } = await graphOf({
      "a.py": 'class Log:\n  def open(self): open("f")\n  def join(self): ",".join([])',
    });
    expect([callers("Log.open"), callers("Log.join")]).toEqual([[], []]);
  });
});
