// Prints the routes of the Express application that `express.cjs FILE` exports.

const { createRequire } = require("node:module");
const { relative, resolve } = require("node:path");

const entry = resolve(process.argv[2]);
const express = createRequire(entry)("express");

// A layer keeps its prefix only as a matcher, so it is noted while the layer is added.
const router = express.Router.use ? express.Router : express.Router.prototype;
const { use } = router;
router.use = function (...args) {
  const known = this.stack.length;
  use.apply(this, args);
  for (const layer of this.stack.slice(known)) layer.prefix = typeof args[0] === "string" ? args[0] : "";
  return this;
};

/** By the module that exports it, or else by the one that holds its text. */
function handlerOf(handle) {
  const modules = Object.values(require.cache).filter(({ filename }) => !filename.includes("node_modules"));
  for (const { filename, exports } of modules) {
    const name = Object.keys(exports ?? {}).find((key) => exports[key] === handle);
    if (name) return { file: relative(".", filename), name };
  }
  const holder = modules.find(({ filename }) => require("node:fs").readFileSync(filename, "utf8").includes(handle));
  return { file: holder ? relative(".", holder.filename) : null, name: handle.name || null };
}

function walk({ stack }, prefix) {
  for (const { route, handle, prefix: own } of stack) {
    if (handle.stack) walk(handle, prefix + own);
    for (const method of Object.keys(route?.methods ?? {})) {
      const last = route.stack.findLast((layer) => !layer.method || layer.method === method);
      for (const each of [route.path].flat()) {
        const path = `${prefix}/${each}`.replace(/\/+/g, "/").replace(/(?<=.)\/$/, "");
        const row = { method: method === "_all" ? "ANY" : method.toUpperCase(), path, ...handlerOf(last.handle) };
        console.log("ROUTE", JSON.stringify(row));
      }
    }
  }
}

const app = require(entry);
walk(app._router ?? app.router, "");
process.exit(0);
