import { delimiter, join, posix } from "node:path";
import { userHome } from "../platform/paths.ts";
import { isWithin } from "../platform/project-paths.ts";
import { ConfinedFolder, usersFolder } from "./confined-folder.ts";
import type { Ecosystem } from "./ecosystem.ts";

const PATH_ELEMENT = /^\w[\w.~+-]*$/;
const VERSION = /^v\d[\w.+-]*$/;

interface Requirement {
  /** What imports start with. */
  prefix: string;
  /** The module that supplies them, after `replace`. One that is replaced by a folder has no version. */
  name: string;
  version: string;
}

export const go: Ecosystem = {
  looksIn: "Go's module cache at the version in go.mod",
  // By custom, `yaml` for `gopkg.in/yaml.v3`, and `redis` for `github.com/redis/go-redis/v9`.
  nameOf: (module) => posix.basename(module.replace(/[/.]v\d+$/, "")).replace(/^go-|[.-]go$|-/g, ""),
  installedFor(importer, top) {
    const checkout = new ConfinedFolder(top);
    const required = requirementsIn(checkout.text(checkout.nearest("go.mod", importer) ?? ""));
    const workspace = process.env.GOPATH?.split(delimiter)[0] || join(userHome(), "go");
    const cache = usersFolder(process.env.GOMODCACHE || join(workspace, "pkg", "mod"));
    return {
      open(imported) {
        const { prefix = "", name = "", version = "" } = required.find((each) => isWithin(each.prefix, imported)) ?? {};
        const isWellFormed = `${name}/${imported}`.split("/").every((element) => PATH_ELEMENT.test(element));
        if (!cache || !isWellFormed || !VERSION.test(version)) return undefined;
        const escaped = `${name}@${version}`.replace(/[A-Z]/g, (capital) => `!${capital.toLowerCase()}`);
        const folder = new ConfinedFolder(`${cache.path}/${escaped}`);
        const path = folder.path + imported.slice(prefix.length);
        const files = folder
          .list(path)
          .filter((file) => file.endsWith(".go") && !file.endsWith("_test.go"))
          .map((file) => `${path}/${file}`);
        return files.length > 0 ? { folder, path, files, packageOf: () => ({ name, version }) } : undefined;
      },
    };
  },
};

/** The longest prefix first. */
function requirementsIn(goMod: string): Requirement[] {
  const directives = directivesIn(goMod);
  const replacements = new Map<string, string[]>();
  for (const [verb, ...words] of directives) {
    const arrow = words.indexOf("=>");
    if (verb === "replace") replacements.set(words.slice(0, arrow).join(" "), words.slice(arrow + 1));
  }
  return directives
    .filter(([verb]) => verb === "require")
    .map(([, prefix = "", required = ""]) => {
      const replacement = replacements.get(`${prefix} ${required}`) ?? replacements.get(prefix);
      const [name = "", version = ""] = replacement ?? [prefix, required];
      return { prefix, name, version };
    })
    .sort((a, b) => b.prefix.length - a.prefix.length);
}

/** The words of each line. One in a block starts with the block's verb. */
function directivesIn(goMod: string): string[][] {
  const directives: string[][] = [];
  let block: string[] = [];
  for (const line of goMod.split("\n")) {
    const words: string[] = line.split("//")[0]?.match(/[()]|[^\s"()]+/g) ?? [];
    if (words.at(-1) === "(") block = words.slice(0, 1);
    else if (words[0] === ")") block = [];
    else if (words.length > 0) directives.push([...block, ...words]);
  }
  return directives;
}
