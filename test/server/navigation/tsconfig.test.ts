import { expect, test } from "vitest";
import { explore } from "../../support/navigation.ts";

const json = JSON.stringify;
const options = (compilerOptions: object, more = {}) => json({ compilerOptions, ...more });
const sources = (specifier: string) => ({
  ".gitignore": "node_modules\n.generated\n",
  "app/src/tax.ts": "export function taxOf() {}",
  "other/tax.ts": "export function taxOf() {}",
  "app/src/cart.ts": `import { taxOf } from "${specifier}";\ntaxOf();`,
});
const OWN_SOURCES = options({ paths: { "@/*": ["$" + "{configDir}/src/*"] } });

test.each([
  [
    "a base's baseUrl, with its own paths",
    "@/tax",
    {
      "base.json": options({ baseUrl: "app/src" }),
      "app/tsconfig.json": options({ paths: { "@/*": ["*"] } }, { extends: "../base" }),
    },
  ],
  [
    "a base's paths, with its own baseUrl",
    "@/tax",
    {
      "base.json": options({ baseUrl: "other", paths: { "@/*": ["*"] } }),
      "app/tsconfig.json": options({ baseUrl: "src" }, { extends: "../base.json" }),
    },
  ],
  [
    "the last of several bases, one of them not installed and one a circle",
    "tax",
    {
      "a.json": options({ baseUrl: "other" }, { extends: "./app/tsconfig.json" }),
      "b.json": options({ baseUrl: "app/src" }),
      "app/tsconfig.json": json({ extends: ["../a.json", "../b.json", "@tsconfig/absent"] }),
    },
  ],
  [
    "a package of the project",
    "@/tax",
    {
      "config/package.json": json({ name: "@shop/config", exports: { "./web": "./presets/web.json" } }),
      "config/presets/web.json": OWN_SOURCES,
      "app/tsconfig.json": json({ extends: "@shop/config/web" }),
    },
  ],
  [
    "a package in node_modules",
    "@/tax",
    {
      "node_modules/preset/package.json": "{}",
      "node_modules/preset/tsconfig.json": OWN_SOURCES,
      "app/tsconfig.json": json({ extends: "preset" }),
    },
  ],
  [
    "a generated base that git ignores",
    "$lib/tax",
    {
      "app/.generated/tsconfig.json": options({ paths: { "$lib/*": ["../src/*"] } }),
      "app/jsconfig.json": '\ufeff{ // Generated.\r\n "extends": "./.generated/tsconfig.json", }',
    },
  ],
  [
    "a project that a solution refers to",
    "@/tax",
    {
      "app/tsconfig.app.json": options({ paths: { "@/*": ["./src/*"] } }),
      "app/tsconfig.json": json({ references: [{ path: "./tsconfig.app.json" }] }),
    },
  ],
])("imports are followed through %s", async (_, specifier, files) => {
  const { get } = await explore({ ...sources(specifier), ...files });
  const reply = await get("/symbols/callers", { symbol: "taxOf", file: "app/src/tax.ts" });
  expect(reply.callers).toMatchObject([{ file: "app/src/cart.ts", confidence: "resolved" }]);
  expect(reply.warnings).toBeUndefined();
});

test("a configuration that cannot be parsed is named, where it bears on the answer", async () => {
  const { get } = await explore({
    ...sources("@/tax"),
    "app/tsconfig.json": json({ extends: "../base.json" }),
    "base.json": '{ "compilerOptions": { "paths" [',
    "other/tip.ts": "export function tipOf() {}",
  });
  for (const route of ["/symbols/callers", "/symbols/overview", "/impact"]) {
    const { warnings } = await get(route, { symbol: "taxOf", file: "app/src/tax.ts" });
    expect(warnings, route).toEqual([expect.stringContaining("base.json cannot be parsed")]);
  }
  expect((await get("/symbols/callers", { symbol: "tipOf" })).warnings).toBeUndefined();
});
