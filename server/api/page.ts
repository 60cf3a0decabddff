import { readFile } from "node:fs/promises";
import { extname, join } from "node:path";
import { packageRoot } from "../platform/installation.ts";

const MEDIA_TYPES = new Map([
  [".html", "text/html"],
  [".css", "text/css"],
  [".js", "text/javascript"],
]);

const HEADERS = {
  // With trusted types and no policy to make one, no text can become markup.
  "content-security-policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; " +
    "form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff",
  "cross-origin-resource-policy": "same-origin",
  "cross-origin-opener-policy": "same-origin",
  "cache-control": "no-cache",
};

let script: Promise<string> | undefined;

/** The files of `brain ui`. They hold nothing of any project. */
export async function pageFile(name: string): Promise<Response> {
  const headers = { ...HEADERS, "content-type": `${MEDIA_TYPES.get(extname(name))}; charset=utf-8` };
  if (name !== "main.js") return new Response(await readFile(join(packageRoot(), "ui", name), "utf8"), { headers });
  script ??= bundleScript();
  return new Response(await script, { headers });
}

/** On the first visit, so that neither installing nor any command pays for the page's libraries. */
async function bundleScript(): Promise<string> {
  const esbuild = await import("esbuild");
  try {
    const { outputFiles } = await esbuild.build({
      absWorkingDir: packageRoot(),
      entryPoints: ["ui/main.tsx"],
      bundle: true,
      minify: true,
      format: "esm",
      // esbuild reads no tsconfig.json inside node_modules, where an installed Brain is.
      tsconfigRaw: { compilerOptions: { jsx: "react-jsx", jsxImportSource: "preact" } },
      write: false,
      logLevel: "silent",
    });
    return outputFiles[0]?.text ?? "";
  } catch (error) {
    script = undefined;
    throw error;
  } finally {
    await esbuild.stop();
  }
}
