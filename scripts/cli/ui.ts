import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Command } from "commander";
import { stateFolderOf } from "../../server/platform/paths.ts";
import { openInBrowser } from "../../server/platform/programs.ts";
import { connect } from "../daemon/client.ts";
import { Connection } from "../daemon/connection.ts";
import { type ProjectFlags, projectCommand, rootOf } from "./options.ts";
import { notify, print } from "./output.ts";

export function register(program: Command): void {
  projectCommand(program, "ui", "print the address of a page that shows what your agent sees")
    .option("--open", "also open it in your browser")
    .action(async (flags: ProjectFlags & { open?: boolean }) => {
      const root = rootOf(flags);
      const url = await addressOfPage(await connect("always", { cwd: root, notify }));
      print(flags, { url: url.href }, () => url.href);
      if (flags.open && !(await openInBrowser(url.hash ? forwardingPage(url, root) : url.href))) {
        notify("No browser could be started. Open that address in one.");
      }
    });
}

/** The token is in it only if the server demands one. */
async function addressOfPage({ baseUrl, runtime }: Connection): Promise<URL> {
  const url = new URL("/ui", baseUrl);
  if (runtime?.mode === "shared" && runtime.project_id) url.searchParams.set("project_id", runtime.project_id);
  const { status } = await new Connection(baseUrl, undefined).exchange({ path: "/health" });
  const token = runtime?.token ?? process.env.BRAIN_TOKEN?.trim();
  if (status === 401 && token) url.hash = `token=${encodeURIComponent(token)}`;
  return url;
}

/** Other users can read a browser's command line, so a token goes through a file that they cannot. */
function forwardingPage(url: URL, root: string): string {
  const path = join(stateFolderOf(root), "ui.html");
  writeFileSync(path, `<meta http-equiv="refresh" content="0; url=${url.href}">\n`, { mode: 0o600 });
  return pathToFileURL(path).href;
}
