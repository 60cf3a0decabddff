import { expect, test } from "vitest";
import { explore } from "../../support/navigation.ts";

const namesOf = (reply) =>
  Object.fromEntries(["unused", "only_tests", "public_api"].map((list) => [list, reply[list].map(({ name }) => name)]));

test("lists what nothing uses or mentions, and leaves out what runs unseen", async () => {
  const { get } = await explore({
    "pyproject.toml": "[build-system]\n",
    "shop/cart.py": `_LIMIT = 3
def total(): return _round()
def _round(): pass
def _dead(): return _dead()
def _tested(): pass
def _configured(): pass
def offered(): pass
@signal.connect
def _listener(): pass
class _Printer:
    def __repr__(self): pass
    def show(self, kind): return getattr(self, "_show_" + kind)
    def _show_text(self): pass
    def _spare(self): pass
_Printer().show(total())
`,
    "shop/windows.py": "def _console(): pass\nclass Backend:\n    def get_user(self): pass\n",
    "shop/compat.py":
      'if WINDOWS:\n    from shop.windows import _console\nelse:\n    def _console(): pass\n_console("shop.windows.Backend")\n',
    "jobs.yml": "run: _configured\n",
    "tests/test_cart.py": "from shop.cart import _tested\ndef test_it(): _tested()\n",
  });
  expect(namesOf(await get("/unused"))).toEqual({
    unused: ["_LIMIT", "_dead", "_spare"],
    only_tests: ["_tested"],
    public_api: ["offered"],
  });
});

test("an application offers nothing, and its entry points and overrides are in use", async () => {
  const { get, ask } = await explore({
    "package.json": '{"private": true}',
    "src/app.ts": `class Base { run() {} }
class Job extends Base { run() {} }
export class Spare { helper() {} }
export function show() {}
app.get("/", show);
new Job();
`,
    "tool/main.go": "package main\nconst (\n\ta = iota\n\tb\n)\nfunc main() {}\nfunc init() {}\nfunc Left() {}\n",
  });
  expect(namesOf(await get("/unused"))).toEqual({ unused: ["Spare", "Left"], only_tests: [], public_api: [] });
  expect(await get("/unused", { path: "tool" })).toMatchObject({ unused: [{ name: "Left" }], files_checked: 1 });
  expect((await ask("/unused", { path: "nowhere" })).status).toBe(404);
});
