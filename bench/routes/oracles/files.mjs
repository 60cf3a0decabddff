// Prints the routes that `files.mjs astro|sveltekit FOLDER [ROOT…]` makes of the files. FOLDER has the framework installed.
// Both frameworks learn an endpoint's methods by loading it; here esbuild lists its exports instead.

import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const [framework, folder, ...roots] = process.argv.slice(2);
const load = (path) => import(pathToFileURL(join(folder, "node_modules", path)));
const { buildSync } = createRequire(join(folder, "package.json"))("esbuild");

function report(method, path, file, name = null) {
  console.log("ROUTE", JSON.stringify({ method, path, file, name }));
}

function reportExports(path, file, methods) {
  const { metafile } = buildSync({ entryPoints: [file], format: "esm", metafile: true, write: false, tsconfigRaw: {} });
  for (const name of Object.values(metafile.outputs)[0].exports) {
    const method = methods[name] ?? /^(?:GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS)$/.exec(name)?.[0];
    if (method) report(method, path, file, name);
  }
}

async function astro(root) {
  const { validateConfig } = await load("astro/dist/core/config/validate.js");
  const { createBaseSettings } = await load("astro/dist/core/config/settings.js");
  const { createRoutesList } = await load("astro/dist/core/routing/create-manifest.js");
  const settings = createBaseSettings(await validateConfig({ output: "server" }, resolve(root), "dev"));
  settings.pageExtensions.push(".mdx");
  const { routes } = await createRoutesList({ settings }, { debug() {}, warn() {} }, { dev: true });
  for (const { type, route, component, origin } of routes) {
    if (origin !== "project") continue;
    if (type === "page") report("GET", route, join(root, component));
    else reportExports(route, join(root, component), { ALL: "ANY" });
  }
}

async function sveltekit() {
  const { validate_config } = await load("@sveltejs/kit/src/core/config/index.js");
  const { default: createManifest } = await load("@sveltejs/kit/src/core/sync/create_manifest_data/index.js");
  for (const { id, leaf, endpoint } of createManifest({ config: validate_config({}) }).routes) {
    const path = id.replace(/\/\([^/]*\)/g, "") || "/";
    if (leaf?.component) report("GET", path, leaf.component);
    if (leaf?.server) reportExports(path, leaf.server, { load: "GET", actions: "POST" });
    if (endpoint) reportExports(path, endpoint.file, { fallback: "ANY" });
  }
}

for (const root of roots.length > 0 ? roots : ["."]) await { astro, sveltekit }[framework](root);
