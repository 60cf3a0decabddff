import { afterAll, beforeAll, expect, test } from "vitest";
import { parseReport } from "../../../server/search/query/report.ts";
import { TestProject } from "../../support/project.ts";
import { Repository } from "../../support/repository.ts";

// In each language, `checkout` calls `total`, which calls `rate`. A decoy has the same names in another file or type.
const repository = new Repository({
  "shop/cart.py":
    "from .tax import rate\n\nclass Wishlist:\n    def total(self):\n        return len(self.items)\n\nclass Cart:\n    def total(self):\n        return self.net * rate(self.country)\n\n    def checkout(self):\n        return pay(self.total())\n",
  "shop/tax.py": "RATES = {}\n\ndef rate(country):\n    return RATES[country.upper()]\n",
  "shop/api.py": "def get(url):\n    return url\n",
  "legacy/tax.py": "def rate(country):\n    raise KeyError(country)\n",
  "tests/test_cart.py": "def test_checkout():\n    assert Cart().checkout() == 3\n",
  "web/src/cart.ts":
    "export class Wishlist {\n  total() {\n    return 0;\n  }\n}\nexport class Cart {\n  total() {\n    return rate();\n  }\n  async checkout() {\n    return this.total();\n  }\n}\n",
  "web/src/tax.ts": "export function rate() {\n  return table.vat;\n}\n",
  "src/main/java/com/acme/shop/Cart.java":
    "package com.acme.shop;\nclass Cart {\n  Cart() {\n    total();\n  }\n  int total() {\n    return Tax.rate();\n  }\n  void checkout() {\n    new Cart();\n  }\n}\n",
  "src/main/java/com/acme/shop/Tax.java":
    "package com.acme.shop;\nclass Tax {\n  static int rate() {\n    return 1 / 0;\n  }\n}\n",
  "src/main/java/com/acme/old/Tax.java":
    "package com.acme.old;\nclass Tax {\n  static int rate() {\n    return 2;\n  }\n}\n",
  "Shop/Cart.cs":
    "namespace Shop;\nclass Cart {\n  int Total() {\n    return Tax.Rate();\n  }\n  async Task Checkout() {\n    Total();\n  }\n}\n",
  "Shop/Tax.cs":
    "namespace Shop;\nclass Fee {\n  int Rate() {\n    return 2;\n  }\n}\nclass Tax {\n  static int Rate() {\n    return 1;\n  }\n}\n",
  "store/cart.go":
    "package store\n\nfunc (w *Wishlist) Total() int {\n\treturn 0\n}\n\nfunc (c *Cart) Total() int {\n\treturn rate(c.country)\n}\n\nfunc Checkout() {\n\tgo func() { cart.Total() }()\n}\n",
  "store/tax.go": "package store\n\nfunc rate(country string) int {\n\treturn rates[0]\n}\n",
  "engine/src/cart.rs":
    "impl Priced for Cart {\n    fn total(&self) -> u32 {\n        rate()\n    }\n}\n\npub fn checkout() {\n    carts.map(|cart| cart.total());\n}\n",
  "engine/src/tax.rs": "pub fn rate() -> u32 {\n    RATES.get(0).unwrap()\n}\n",
  "lib/shop/cart.rb":
    "class Cart\n  def total\n    rate\n  end\n\n  def checkout!\n    items.each { total }\n  end\nend\n",
  "lib/shop/tax.rb": "module Tax\n  def rate\n    nil + 1\n  end\nend\n",
});
const brain = new TestProject(repository.root);

beforeAll(async () => {
  await (await brain.open()).index();
});
afterAll(async () => {
  await brain.close();
  repository.dispose();
});

const PYTHON = `Traceback (most recent call last):
  File "/home/ci/venv/lib/python3.11/site-packages/shop/cart.py", line 212, in checkout
    return pay(self.total())
  File "/home/ci/venv/lib/python3.11/site-packages/shop/cart.py", line 4, in total
    return self.net * rate(self.country)
  File "/home/ci/venv/lib/python3.11/site-packages/shop/tax.py", line 90, in rate
    return RATES[country.upper()]
  File "/home/ci/venv/lib/python3.11/site-packages/requests/api.py", line 1, in get
    return request("get", url)
KeyError: 'XX'`;
const IN_PYTHON = ["shop/tax.py:4 rate", "shop/cart.py:9 total", "shop/cart.py:12 checkout"];

const TRACES = {
  Python: [PYTHON, IN_PYTHON],
  "Python, the last lines only": [PYTHON.split("\n").slice(-7).join("\n"), IN_PYTHON.slice(0, 2)],
  "Python on Windows": [PYTHON.replaceAll("/", "\\").replaceAll("\n", "\r\n"), IN_PYTHON],
  IPython: [
    `KeyError                Traceback (most recent call last)
File ~/work/shop/cart.py:70, in Cart.total(self)
     69 def total(self):
---> 70     return self.net * rate(self.country)

~/work/shop/tax.py in rate(country)
     30 def rate(country):
---> 31     return RATES[country.upper()]

KeyError: 'XX'`,
    IN_PYTHON.slice(0, 2),
  ],
  pytest: [
    `    def test_checkout():
>       assert Cart().checkout() == 3

tests/test_cart.py:12:
_ _ _ _ _ _ _ _ _ _ _ _
shop/cart.py:40: in checkout
    return pay(self.total())
_ _ _ _ _ _ _ _ _ _ _ _

    def rate(country):
>       return RATES[country.upper()]
E       KeyError: 'XX'

shop/tax.py:1: KeyError`,
    ["shop/tax.py:4 rate", "shop/cart.py:12 checkout", "tests/test_cart.py:2 test_checkout"],
  ],
  JavaScript: [
    `TypeError: Cannot read properties of undefined (reading 'vat')
    at rate (/srv/app/dist/tax.js:77:16)
    at Cart.total (file:///srv/app/dist/cart.js:3:12)
    at async Cart.checkout (C:\\app\\dist\\cart.js:300:5)
    at process.processTicksAndRejections (node:internal/process/task_queues:95:5)`,
    ["web/src/tax.ts:1 rate", "web/src/cart.ts:7 total", "web/src/cart.ts:10 checkout"],
  ],
  Java: [
    `java.lang.IllegalStateException: no total
\tat com.acme.shop.Cart.lambda$checkout$0(Cart.java:120)
\tat java.base/java.lang.Thread.run(Thread.java:833)
Caused by: java.lang.ArithmeticException: / by zero
\tat app//com.acme.shop.Tax.rate(Tax.java:51)
\tat com.acme.shop.Cart.total(Cart.java:80)
\t... 2 more`,
    ["Tax.java:3 rate", "Cart.java:6 total", "Cart.java:9 checkout"].map((hit) => `src/main/java/com/acme/shop/${hit}`),
  ],
  "C#": [
    `System.DivideByZeroException: Attempted to divide by zero.
   at Shop.Tax.Rate() in D:\\a\\1\\s\\Shop\\Tax.cs:line 3
   at Shop.Cart.Total[T](Int32 count)
   at Shop.Cart.<Checkout>d__4.MoveNext() in D:\\a\\1\\s\\Shop\\Cart.cs:line 61
   at System.Threading.Tasks.Task.Execute()`,
    ["Shop/Tax.cs:8 Rate", "Shop/Cart.cs:3 Total", "Shop/Cart.cs:6 Checkout"],
  ],
  Go: [
    `panic: runtime error: index out of range [0] with length 0

goroutine 7 [running]:
example.com/acme/store.rate({0x4b2f10, 0x2})
\t/build/acme/store/tax.go:88 +0x1d
example.com/acme/store.(*Cart).Total(...)
\t/build/acme/store/cart.go:4
example.com/acme/store.Checkout.func1()
\t/build/acme/store/cart.go:140 +0x25`,
    ["store/tax.go:3 rate", "store/cart.go:7 Total", "store/cart.go:11 Checkout"],
  ],
  Rust: [
    `thread 'main' panicked at src/tax.rs:41:18:
called \`Option::unwrap()\` on a \`None\` value
stack backtrace:
   0: core::option::unwrap_failed
             at /rustc/90b35a623/library/core/src/option.rs:2015:5
   1: engine::tax::rate::h0123456789abcdef
             at ./src/tax.rs:41:18
   2: <engine::cart::Cart as engine::Priced>::total
             at ./src/cart.rs:90:9
   3: engine::cart::checkout::{{closure}}
             at ./src/cart.rs:130:22`,
    ["engine/src/tax.rs:1 rate", "engine/src/cart.rs:2 total", "engine/src/cart.rs:7 checkout"],
  ],
  Ruby: [
    `/var/lib/gems/3.4.0/gems/shop-1.2.0/lib/shop/tax.rb:30:in 'Tax#rate': undefined method '+' for nil (NoMethodError)
\tfrom /var/lib/gems/3.4.0/gems/shop-1.2.0/lib/shop/cart.rb:44:in \`total'
\tfrom /var/lib/gems/3.4.0/gems/shop-1.2.0/lib/shop/cart.rb:71:in \`block (2 levels) in checkout!'`,
    ["lib/shop/tax.rb:2 rate", "lib/shop/cart.rb:2 total", "lib/shop/cart.rb:6 checkout!"],
  ],
};

const placesOf = async (query, request) =>
  (await brain.search(query, request)).map(({ metadata: m }) => `${m.path}:${m.key_lines[0]} ${m.symbol_name}`);

test.each(Object.entries(TRACES))(
  "a trace of %s gives this project's frames, innermost first",
  async (_, [trace, places]) => {
    expect((await placesOf(trace)).slice(0, places.length)).toEqual(places);
  },
);

const prefixed = (prefix: string) => (trace: string) => prefix + trace.replaceAll("\n", `\n${prefix}`);
const PASTED_FORMS: Record<string, (trace: string) => string> = {
  "in colour": (trace) => trace.replace(/"[^"]*"|\b\d+\b|\bat /g, "\u001b[1;35m$&\u001b[0m"),
  "with no-break spaces": (trace) => trace.replaceAll(" ", "\u00a0"),
  "with curly quotes": (trace) => trace.replace(/File "(.*?)"/g, "File “$1”"),
  "escaped for HTML": (trace) => trace.replaceAll('"', "&quot;"),
  "quoted in a reply": prefixed("> "),
  "from GitHub Actions": prefixed("2024-05-01T10:00:00.1234567Z "),
  "from gh run view": prefixed("build\tRun tests\t2024-05-01T10:00:00.1234567Z "),
  "from Heroku": prefixed("2024-05-01T10:00:00.123+00:00 app[web.1]: "),
  "from syslog": prefixed("May  1 10:00:00 host shop[12]: "),
  "from Docker Compose": prefixed("web-1  | "),
  "from kubectl": prefixed("[pod/web-5d/shop] "),
  "in a JSON log": (trace) => JSON.stringify({ level: "error", stack: trace, pid: 12 }),
};

test.each(Object.entries(PASTED_FORMS))("every trace gives the same frames %s", async (_, paste) => {
  for (const [name, [trace]] of Object.entries(TRACES)) {
    expect(parseReport(paste(trace)).frames, name).toEqual(parseReport(trace).frames);
  }
  expect((await placesOf(paste(PYTHON))).slice(0, 3)).toEqual(IN_PYTHON);
});

test.each(["bm25", "multi", "graph"])("so it does in %s mode", async (mode) => {
  expect((await placesOf(PYTHON, { mode }))[0]).toMatch(/^shop\/tax.py:\d rate/);
});

test("a trace is found at the end of a long log", async () => {
  const log = Array.from({ length: 1500 }, (_, n) => `2024-05-01 12:00:${n % 60} INFO worker${n} served request ${n}`);
  expect((await placesOf([...log, PYTHON].join("\n"))).slice(0, 3)).toEqual(IN_PYTHON);
});

test("a trace inside a report leads to its frames", async () => {
  const report = `Crash for customers abroad\n\nSince the upgrade last week, some of our customers abroad cannot finish buying anything at all. It happens on every attempt, whichever browser they have.\n\n\`\`\`\n${PYTHON}\n\`\`\``;
  expect((await placesOf(report)).slice(0, 3)).toContain(IN_PYTHON[0]);
});

test("filters apply to frames", async () => {
  expect((await placesOf(PYTHON, { file_paths: ["*/cart.py"] })).slice(0, 2)).toEqual(IN_PYTHON.slice(1));
});
