import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { indexedProject, openProject } from "../../support/project.ts";
import { usesIn } from "../../support/uses.ts";

type Brain = Awaited<ReturnType<typeof openProject>>;

function languagesOf(brain: Brain): Promise<Record<string, string | null>> {
  return brain.project.read(({ database }) =>
    Object.fromEntries([...database.files.indexed.values()].map(({ path, language }) => [path, language])),
  );
}

test("PHP is found by its opening tag, under any extension that says nothing", async () => {
  const { uses } = await usesIn({
    "rota.inc": "<?php\nfunction rota_swap() {}\n",
    "rota.module": "<?php\n\nrota_swap();\n",
    "rota.md": "<?php\nrota_swap();\n",
  });
  expect(await uses("rota_swap")).toEqual(["rota.md:2~", "rota.module:3"]);
});

test("the setting takes extensions, names and globs, and the later entry wins", async () => {
  const files = { "a.inc": "a", "lib/b.INC": "b", "old/c.inc": "c", Jarfile: "d", "e.h": "e", "f.x": "f", "g.y": "g" };
  const { repository, brain } = await indexedProject(files, {
    file_languages: { inc: "php", "old/*.inc": "Pascal", Jarfile: "rb", ".h": "c++", "*.x": "pyton", y: "md" },
  });
  expect(await languagesOf(brain)).toEqual({
    ...{ "a.inc": "php", "lib/b.INC": "php", "old/c.inc": "pascal", Jarfile: "ruby" },
    ...{ "e.h": "cpp", "f.x": null, "g.y": "markdown" },
  });
  expect(JSON.stringify((await brain.project.status()).problems)).toContain("'pyton'. Did you mean python?");

  await brain.close();
  const reopened = await openProject(repository.root, { file_languages: { inc: "lua" } });
  await reopened.index();
  expect(await languagesOf(reopened)).toMatchObject({ "a.inc": "lua", "old/c.inc": "lua", Jarfile: null, "e.h": "c" });
});

test("linguist-language holds where the name leaves doubt, and follows an edit", async () => {
  const { repository, brain } = await indexedProject({
    ".gitattributes": [
      ...["* linguist-language=Go", "*.inc text linguist-language=PHP", "/top/*.x linguist-language=Ruby"],
      ...["*.css linguist-language=Java", "*.h linguist-language=C++", "*.q linguist-language=Quux"],
      "# *.x linguist-language=Lua",
    ].join("\r\n"),
    "lib/.gitattributes": "b.inc -linguist-language\n",
    ...{
      "lib/a.inc": "a",
      "lib/b.inc": "b",
      "top/c.x": "c",
      "top/in/d.x": "d",
      "e.css": "e",
      "f.h": "int f;",
      "g.q": "g",
    },
  });
  expect(await languagesOf(brain)).toMatchObject({
    ...{ "lib/a.inc": "php", "lib/b.inc": null, "top/c.x": "ruby", "top/in/d.x": null },
    ...{ "e.css": "css", "f.h": "cpp", "g.q": null },
  });
  expect((await brain.project.status()).problems).toMatchObject([{ path: "g.q" }]);

  writeFileSync(repository.path(".gitattributes"), "*.inc linguist-language=Lua\n");
  expect(await languagesOf(brain)).toMatchObject({ "lib/a.inc": "lua", "top/c.x": null, "f.h": "c" });
});

test("a component follows its project's namespace", async () => {
  const project = (name: string) => `<Project><RootNamespace>${name}</RootNamespace></Project>`;
  const { repository, uses } = await usesIn({
    "Web.csproj": project("Old"),
    "Pages/Due.razor": "<p>@Days()</p>",
    "Pages/Due.razor.cs": "namespace New.Pages;\npartial class Due { int Days() => 1; }",
  });
  expect(await uses("Days")).toEqual(["Pages/Due.razor:1?"]);
  writeFileSync(repository.path("Web.csproj"), project("New"));
  expect(await uses("Days")).toEqual(["Pages/Due.razor:1"]);
});
