import { expect, test } from "vitest";
import { explore } from "../../support/navigation.ts";

const json = JSON.stringify;
const ALIASED = { compilerOptions: { baseUrl: "..", paths: { shop: ["./shop/core/tax"] } } };
const TYPESCRIPT = {
  "shop/core/tax.ts": "export function levy() {}",
  "app/use.ts": 'import { levy } from "shop";\nlevy();',
};
const RUST = { "shop/src/lib.rs": "pub fn levy() {}", "app/src/main.rs": "use shop::levy;\nfn main() { levy(); }" };
const DART = {
  "shop/lib/tax.dart": "void levy() {}",
  "app/use.dart": "import 'package:shop/tax.dart';\nvoid main() { levy(); }",
};
const GO = {
  "shop/tax/tax.go": "package tax\nfunc Levy() {}",
  "shop/app/use.go": 'package app\nimport "example.com/shop/tax"; func f() { tax.Levy() }',
};
const WITH_BASE = { ...TYPESCRIPT, "config/base.json": json(ALIASED) };

test.each([
  ["app/tsconfig.json", json(ALIASED).replaceAll("/", "\\\\"), TYPESCRIPT],
  ["app/tsconfig.json", json({ compilerOptions: { baseUrl: "..\\shop", paths: { shop: ["core/tax"] } } }), TYPESCRIPT],
  ["app/tsconfig.json", json(ALIASED, null, "\u00a0"), TYPESCRIPT],
  ["app/tsconfig.json", json({ extends: "..\\config\\base.json" }), WITH_BASE],
  ["app/tsconfig.json", json({ references: [{ path: "..\\config\\base.json" }] }), WITH_BASE],
  [
    "app/tsconfig.json",
    "// Nothing yet\n",
    { ...TYPESCRIPT, "shop/package.json": '{"name":"shop","main":"core/tax"}' },
  ],
  ["shop/package.json", json({ name: "shop", main: "core\\tax.js" }), TYPESCRIPT],
  ["shop/Cargo.toml", "[ package ]\r\n  name = 'shop' # ours\r\n\r\n[[bin]]\r\nname = 'till'\r\n", RUST],
  ["shop/Cargo.toml", '[package]\nname = "shop-rs"\n\n[lib]\nname = "shop"\n', RUST],
  ["shop/Cargo.toml", 'package.name = "shop"\n', RUST],
  ["shop/pubspec.yaml", '"name" : shop\n', DART],
  ["shop/go.mod", "  module example.com/shop// ours\n", GO],
  ["shop/go.mod", "module (\n\texample.com/shop\n)\n", GO],
])("an import is followed through %s written as %j", async (path, text, sources) => {
  const { get } = await explore({ ...sources, [path]: text });
  const reply = await get("/symbols/callers", { symbol: sources === GO ? "Levy" : "levy" });
  expect(reply.callers).toMatchObject([{ line: 2, confidence: "resolved" }]);
  expect(reply.warnings).toBeUndefined();
});

test("a package.json with a merge conflict is named, since its package's users are missed", async () => {
  const { get } = await explore({ ...TYPESCRIPT, "shop/package.json": '{\n"name": "shop",\n<<<<<<< HEAD\n}' });
  const { warnings } = await get("/symbols/callers", { symbol: "levy" });
  expect(warnings).toEqual([expect.stringContaining("shop/package.json cannot be parsed")]);
});

const CHIPS = {
  "kit/src/Chip.web.tsx": "export function Chip() {}",
  "kit/src/Chip.native.tsx": "export function Chip() {}",
  "kit/src/other/Chip.tsx": "export function Chip() {}",
};
const CONDITIONS = {
  types: "./dist/Chip.web.d.ts",
  "react-native": "./src/Chip.native.tsx",
  default: "./src/Chip.web.tsx",
};

test.each([
  ["kit/ui/Chip", { exports: { "./ui/Chip": CONDITIONS } }],
  ["kit/ui/Chip", { exports: { "./*": "./src/other/Chip.tsx", "./ui/*": CONDITIONS } }],
  ["#chip", { imports: { "#chip": CONDITIONS } }],
  ["kit", { main: "dist/Chip.web.js", "react-native": "src/Chip.native.tsx" }],
  ["../src/Chip", {}],
])("an import of %s loads the file of every condition and platform, given %j", async (module, manifest) => {
  const { get } = await explore({
    ...CHIPS,
    "kit/package.json": json({ name: "kit", ...manifest }),
    "kit/app/Page.tsx": `import { Chip } from "${module}";\nexport function Page() { return <Chip />; }`,
  });
  for (const file of Object.keys(CHIPS)) {
    const { nodes } = await get("/impact", { file });
    const dependents = nodes.filter(({ depth }) => depth > 0).map(({ label }) => label);
    expect(dependents, file).toEqual(file.includes("other") ? [] : ["Page"]);
  }
});
