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

test("a type is in use while a member is, and its dead members are listed", async () => {
  const { get } = await explore({
    "Starter.cs": `namespace Shop;
class Starter {
    static void Main() { System.Console.WriteLine("a".Twice()); }
    private void DeadHelper() {}
}
static class Words {
    public static string Twice(this string word) => word + word;
    static void DeadStatic() {}
}
class DeadType { public override string ToString() => ""; void Spare() {} }
class OrderValidator : AbstractValidator<string> {}
public class Offered { private void DeadInOffered() {} }
`,
    "Nightly.java": "class Nightly {\n  @Scheduled void sweep() {}\n  void deadStep() {}\n}\n",
  });
  expect(namesOf(await get("/unused"))).toEqual({
    unused: ["deadStep", "DeadHelper", "DeadStatic", "DeadType", "DeadInOffered"],
    only_tests: [],
    public_api: ["Offered"],
  });
});

test("a module that is used as a value may give up any member", async () => {
  const { get } = await explore({
    "package.json": '{"private": true}',
    "icons.ts": "export const plus = 1;\nconst deadLocal = 2;\n",
    "sizes.ts": "export const small = 1;\nexport const deadSize = 2;\n",
    "tones.ts": "export const warm = 1;\n",
    "theme.ts": 'export * as tones from "./tones";\n',
    "main.ts": `import * as icons from "./icons";
import * as sizes from "./sizes";
import { tones } from "./theme";
console.log(icons[location.hash], sizes.small, Object.values(tones));
`,
    "tool/__init__.py": "",
    "tool/steps.py": "def wash(): pass\n",
    "tool/run.py": "from tool import steps\ngetattr(steps, input())()\n",
  });
  expect(namesOf(await get("/unused")).unused).toEqual(["deadLocal", "deadSize"]);
});

test("what a compiler or a framework calls by its name or its shape is in use", async () => {
  const { get } = await explore({
    "package.json": '{"private": true}',
    "Rows.swift": `@resultBuilder
enum Rows {
    static func buildBlock(_ rows: String...) -> String { "" }
    static func deadRow() {}
}
`,
    "views.py": `class Paged:
    def get_context_data(self): return super().get_context_data()
    def get_queryset(self): return []
class Orders(Paged, ListView): pass
def dead_page(): pass
`,
    "boundary.js": `export default class extends Component {
  static getDerivedStateFromError() {}
}
export const route = createRoute({ beforeLoad: () => {} });
console.log(route);
`,
    "src/pages/note.js": 'import Note from "../Note.vue";\nconsole.log(Note);\n',
    "src/Note.vue": `<template><button @click="onSave" /></template>
<script>
export default { methods: { onSave() {} } };
</script>
`,
    "src/pages/about.astro": "---\n---\n<p>About</p>\n",
    "Reply.java": `@Data
public class Reply {
  private String postcode;
  public int getAge() { return 1; }
  void warmUp(
      @Observes StartupEvent event) {}
  private void deadReply() {}
}
`,
  });
  expect(namesOf(await get("/unused"))).toEqual({
    unused: ["deadReply", "deadRow", "dead_page"],
    only_tests: [],
    public_api: [],
  });
});

test("migrations, vendored scripts and a Rails application's hooks are left out", async () => {
  const { get } = await explore({
    "db/migrate/1_add_notes.rb": "class AddNotes\n  def backfill; end\nend\n",
    "db/queue_migrate/1_add_jobs.rb": "class AddJobs\n  def backfill_jobs; end\nend\n",
    "vendor/javascript/chart.js": "function drawPie() {}\n",
    "config/initializers/dumper.rb": "module Dumper\n  def virtual_tables; end\nend\n",
    "app/models/billing.rb": `module Billing
  def self.table_name_prefix; end
  def next_id
    super + 1
  end
  def dead_total; end
end
`,
  });
  expect(namesOf(await get("/unused"))).toEqual({ unused: [], only_tests: [], public_api: ["dead_total"] });
});

test("a module of tests beside the code is not listed, and its uses are those of tests", async () => {
  const { get } = await explore({
    "src/main.rs": `fn main() {}
fn halve(n: u32) -> u32 { n / 2 }
#[cfg(test)]
mod halving_tests {
    use super::*;
    fn sample() -> u32 { halve(4) }
    #[test]
    fn halves() { assert_eq!(sample(), 2); }
}
`,
  });
  expect(namesOf(await get("/unused"))).toEqual({ unused: [], only_tests: ["halve"], public_api: [] });
});
