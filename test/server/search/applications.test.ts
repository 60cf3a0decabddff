import { expect, test } from "vitest";
import { layerOf } from "../../../server/search/retrieve/layers.ts";
import { hashText } from "../../../server/text/hash.ts";
import { tokenise } from "../../../server/text/tokens.ts";
import { searchable } from "../../support/search.ts";

const many = (count, fileOf) => Object.fromEntries(Array.from({ length: count }, (_, n) => fileOf(n)));
const ARCHIVERS = many(60, (n) => [
  `src/a${n}.js`,
  `export function archiveOrder${n}(order) { order.archive = true; return order }\n`,
]);

test("quoted text comes first, and then the code that uses its key", async () => {
  const { paths } = await searchable({
    ...ARCHIVERS,
    "src/keys.js": "export const k = { archiveOrder: 'label.archive-order' }\n",
    "locales/en.json": '{\n  "label": {\n    "archive-order": "Archive order",\n    "cancel": "Cancel"\n  }\n}\n',
  });
  expect((await paths({ query: '"Archive order"' })).slice(0, 2)).toEqual(["locales/en.json", "src/keys.js"]);
});

test.each([
  [
    "config/locales/en.yml",
    "en:\n  posts:\n    show:\n      gone: Nothing left to read here\n",
    "app/views/posts/show.html.erb",
    '<p><%= t(".gone") %></p>\n',
  ],
  [
    "lang/en/errors.php",
    "<?php\nreturn [\n    'e_17' => 'Nothing left to read here',\n];\n",
    "app/Feed.php",
    "<?php\nfunction fail() { return trans('errors.e_17'); }\n",
  ],
  [
    "res/values/strings.xml",
    '<resources>\n  <string name="e_17">Nothing left to read here</string>\n</resources>\n',
    "Feed.kt",
    "fun fail() = toast(R.string.e_17)\n",
  ],
  [
    "locale/en/app.po",
    'msgid "err.e17"\nmsgstr "Nothing left to read here"\n',
    "feed.py",
    'def fail():\n    return _("err.e17")\n',
  ],
  [
    "src/i18n/en.json",
    '{\r\n\t"e_17": "Nothing left to read here"\r\n}\r\n',
    "src/Feed.vue",
    "<template><p>{{ $t('e_17') }}</p></template>\n",
  ],
])("a message in %s leads to its use", async (messages, text, code, use) => {
  const { paths } = await searchable({ ...ARCHIVERS, [messages]: text, [code]: use });
  for (const input of [
    { query: '"Nothing left to read here"' },
    { query: "When I archive my last order the page says nothing left to read here, although more should load" },
    { terms: "order", pattern: "left to read" },
  ]) {
    expect(await paths({ ...input, limit: 5 }), JSON.stringify(input)).toContain(code);
  }
});

test.each(["UDP", "READ-ONLY"])("the one holder of %s is shown, though common words outweigh it", async (literal) => {
  const handler = (n) =>
    `package net\n\n// Connect${n} opens a server connection, and reports a timeout error.\nfunc Connect${n}(server string) error {\n\tif timeout(server) {\n\t\treturn connectionError(server)\n\t}\n\treturn nil\n}\n`;
  const { paths } = await searchable({
    ...many(30, (n) => [`src/connection${n}.go`, handler(n)]),
    "kinds.go": `package net\n\nfunc kinds() []string { return []string{"${literal}"} }\n`,
  });
  expect(
    await paths({ query: `The server connection reports a timeout error when I connect with ${literal}` }),
  ).toContain("kinds.go");
});

const RUST = {
  "src/units.rs": `pub fn scale(text: &str) -> u64 {
    text.len() as u64 * 1024
}

#[cfg(test)]
mod tests {
    use super::*;

    fn size_with_suffix() -> &'static str { "1K" }
${[1, 2, 3, 4, 5, 6].map((n) => `\n    #[test]\n    fn parses_size_suffix_${n}() {\n        assert_eq!(scale(size_with_suffix()), ${n});\n    }\n`).join("")}}
`,
  "src/args.rs": "/// The size may have a suffix.\npub fn max_size() -> u64 {\n    0\n}\n",
};

test("tests inside a source file count as tests, and lead to the code that they test", async () => {
  const { json, text } = await searchable(RUST);
  const kinds = async (source_types) => {
    const { results } = await json({ query: "parse a size suffix", source_types });
    return [...new Set(results.map(({ source_type, metadata }) => `${source_type} ${metadata.path}`))];
  };
  const { results } = await json({ query: "don't parse a size suffix" });
  expect(results.map(({ metadata }) => metadata.symbol_name)).toContain("scale");
  expect(await kinds(["test"])).toEqual(["test src/units.rs"]);
  expect((await kinds(["code"])).join()).not.toContain("test");
  expect(await text({ query: "parse a size suffix" })).toMatch(
    /tests: scale :1-3.*\* 1024|\* 1024.*tests: scale :1-3/s,
  );
});

const BASKET = many(40, (n) => [
  `web/basket/BasketButton${n}.tsx`,
  `export function BasketButton${n}({ basket }) {\n  if (basket.total) return <button className="checkout">Checkout total {basket.total}</button>;\n}\n`,
]);

test("the backend has a place beside a frontend that matches better", async () => {
  const { paths } = await searchable({
    ...BASKET,
    "api/sums.py": "def sum_up(basket):\n    total = round(basket.net)\n    return total\n",
  });
  const query =
    "The total on the checkout button of my basket is wrong by a cent when I have added several items to the basket";
  expect(await paths({ query })).toContain("api/sums.py");
});

test("a request about looks gets a stylesheet", async () => {
  const { paths } = await searchable({ ...BASKET, "web/site.css": ".checkout {\n  position: absolute;\n}\n" });
  expect(await paths({ query: "The checkout button overlaps the basket total" })).toContain("web/site.css");
});

test("an HTML template is code, and is shown with its markup", async () => {
  const { json } = await searchable({ "templates/order.html": '<p class="late">{{ order.overdue_days }}</p>\n' });
  expect((await json({ query: "overdue days" })).results).toMatchObject([
    { source_type: "code", text: expect.stringContaining('class="late"') },
  ]);
});

test("of two files that match alike, the one that was changed lately comes first", async () => {
  const source = "def refund(order):\n    return order.total\n";
  const { paths } = await searchable({ "a/pay.py": source, "b/pay.py": source }, (repository) => {
    repository.write("b/pay.py", `${source}\n`);
    repository.commit();
  });
  expect(await paths({ terms: "refund order" })).toEqual(["b/pay.py", "a/pay.py"]);
});

test("a word that shares its hash with another is not found in that one's place", async () => {
  expect(hashText(tokenise("altarage")[0])).toBe(hashText(tokenise("zinke")[0]));
  const { paths } = await searchable({ "tithe.py": "def altarage():\n    return 1\n" });
  expect([await paths({ query: "zinke" }), await paths({ query: "altarage" })]).toEqual([[], ["tithe.py"]]);
});

test.each([
  ["web/locales/de-DE/common.json", "json", "messages"],
  ["config/locales/devise.en.yml", "yaml", "messages"],
  ["src/i18n/en.ts", "typescript", "messages"],
  ["server/languages/go/go.ts", "typescript", "javascript"],
  ["src/i18n/index.ts", "typescript", "javascript"],
  ["app/views/a.html.erb", "erb", "view"],
  ["package.json", "json", "data"],
])("%s, in %s, is of the layer %s", (path, language, layer) => {
  expect(layerOf({ path, language, sourceType: "code" })).toBe(layer);
});

test.each(["The cafe\u0301 isn't open", "The café isn\\'t open", "The café isn’t open"])(
  "a quotation finds %s",
  async (message) => {
    const { paths } = await searchable({
      ...ARCHIVERS,
      "lang/en/shop.php": `<?php\nreturn [\n    'e_17' => "${message}",\n];\n`,
      "Door.php": "<?php\nfunction knock() { return trans('shop.e_17'); }\n",
    });
    expect((await paths({ query: `"The café isn't open"` })).slice(0, 2)).toEqual(["lang/en/shop.php", "Door.php"]);
  },
);
