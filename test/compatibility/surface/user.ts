import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Repository } from "../../support/repository.ts";
import { Facts } from "./facts.ts";

const times = (count: number, text: (n: number) => string) => Array.from({ length: count }, (_, n) => text(n)).join("");

/** Each list is longer than its default limit, and each text than its default budget, so that the defaults show. */
const FILES = {
  "src/cart.ts": `/** What has a price. */
export interface Priced {
  total(rate: number): number;
}

/** Holds the line items. */
export class Cart implements Priced {
  /** Adds up the line items. */
  total(rate: number): number {
    const sum: number = round(rate);
    return sum;
  }
}

export class GiftCart extends Cart {}

/** Rounds to cents. */
export function round(amount: number): number {
  return Math.round(amount);
}

export function checkout(cart: Cart): number[] {
  return [cart.total(1)].map(round);
}
`,
  "src/Till.cs":
    "namespace Shop {\n  /// <summary>Pays a refund.</summary>\n  public class Till {\n    public int Refund(int amount) { return amount; }\n  }\n}\n",
  "src/many.ts": `export function hub(): void {}\n${times(320, (n) => `export function spoke${n}(): void { hub(); }\n`)}
export function wheel(): void {\n${times(320, (n) => `  spoke${n}(); // turns the wheel a little further round\n`)}}\n`,
  "test/cart.test.ts": `import { Cart, checkout, round } from "../src/cart";
test("pays", () => {\n  checkout(new Cart());\n});\ntest("adds up", () => {\n  new Cart().total(1);\n});
${times(25, (n) => `test("rounds ${n}", () => {\n  round(${n});\n});\n`)}`,
  ...Object.fromEntries(
    Array.from({ length: 24 }, (_, n) => [
      `docs/refunds-${n}.md`,
      `# Refunds ${n}\n\n${times(8, (day) => `A refund of kind ${n} is paid within ${day + n} days of the return of the goods.\n`)}`,
    ]),
  ),
  "docs/broken.pdf": "%PDF-1.4 and nothing more",
};

/** Someone outside Brain, with a project and a home of their own, who writes down all that they see. */
export class User {
  readonly facts = new Facts();
  readonly project = new Repository(FILES);
  readonly home = realpathSync(mkdtempSync(join(tmpdir(), "brain-home-")));
  readonly env = { ...process.env, DOC_SERVE_HOME: this.home };
  /** What `$name` stands for in a step. The record has the name, since the value differs from run to run. */
  readonly known: Record<string, string> = { root: this.project.root, home: this.home };
  private readonly children: ChildProcess[] = [];

  constructor(readonly launcher: string) {}

  fill(text: string): string {
    return text.replace(/\$(\w+)/g, (_, name) => (/^\d+$/.test(name) ? "x".repeat(Number(name)) : this.known[name]));
  }

  /** Finds the project's daemon as other programs do. */
  readRuntime(): void {
    const runtime = JSON.parse(readFileSync(this.project.path(".claude/doc-serve/runtime.json"), "utf8"));
    this.facts.addShape(`runtime.json in ${runtime.mode} mode`, runtime);
    Object.assign(this.known, { url: runtime.base_url, token: runtime.token, project: runtime.project_id });
  }

  /** Records the values, rather than only the types, of some fields, such as `results.length`. */
  pin(step: string, reply, paths: string): void {
    for (const path of paths.split(" ").filter(Boolean)) {
      const value = path.split(".").reduce((outer, name) => outer?.[name], reply);
      this.facts.add(step, `value ${path}`, JSON.stringify(value)?.replaceAll(this.project.root, "$root"));
    }
  }

  spawn(args: string[]) {
    const child = spawn(process.execPath, [this.launcher, ...args], { cwd: this.project.root, env: this.env });
    this.children.push(child);
    const output = { stdout: "", stderr: "" };
    child.stdout.setEncoding("utf8").on("data", (text) => (output.stdout += text));
    child.stderr.setEncoding("utf8").on("data", (text) => (output.stderr += text));
    return { child, output, ended: once(child, "close").then(([code]) => ({ code, ...output })) };
  }

  run(args: string[], input = "") {
    const { child, ended } = this.spawn(args);
    child.stdin.on("error", () => {}).end(input);
    return ended;
  }

  async dispose(): Promise<void> {
    await this.run(["stop", "--force"]);
    for (const child of this.children) child.kill("SIGKILL");
    this.project.dispose();
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }
}
