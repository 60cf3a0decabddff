import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createFolder } from "../support/repository.ts";
import { createShop, pathsOf } from "../support/shop.ts";

test("a repository that git refuses gets git's reason and fix, from doctor too", async () => {
  const { brain } = createShop();
  const env = { GIT_TEST_ASSUME_DIFFERENT_OWNER: "1", GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };
  expect(await brain.error(["search", "refund"], { env })).toMatch(/dubious ownership.*safe\.directory/);
  expect(await brain.run(["doctor"], { env })).toMatchObject({ code: 1 });
});

describe.runIf(process.platform === "linux" && spawnSync("cc", ["--version"]).status === 0)(
  "on a strict machine",
  () => {
    function preloading(source: string): NodeJS.ProcessEnv {
      const library = join(createFolder(), "strict.so");
      writeFileSync(`${library}.c`, source);
      execFileSync("cc", ["-shared", "-fPIC", "-o", library, `${library}.c`]);
      return { LD_PRELOAD: library };
    }

    test.each([
      [
        "no shared memory maps",
        `#include <errno.h>
       #include <sys/syscall.h>
       long syscall(long, ...);
       void *mmap64(void *at, unsigned long size, int protection, int flags, int file, long offset) {
         if (file >= 0 && flags & 1) return errno = ENODEV, (void *)-1;
         return (void *)syscall(SYS_mmap, at, size, protection, flags, file, offset);
       }
       void *mmap(void *, unsigned long, int, int, int, long) __attribute__((alias("mmap64")));`,
      ],
      [
        "16 GB of addresses",
        `#include <sys/resource.h>
       __attribute__((constructor)) void limit(void) { setrlimit(RLIMIT_AS, &(struct rlimit){16L << 30, 16L << 30}); }`,
      ],
    ])("search and tasks work with %s", async (_, source) => {
      const { brain } = createShop();
      const env = preloading(source);
      await brain.text(["tasks", "add", "Kept"], { env });
      await brain.text(["stop"], { env });
      expect(pathsOf(await brain.json(["search", "cart total"], { env }))).toContain("src/cart.ts");
      expect(await brain.text(["symbol", "cartTotal"], { env })).toContain("prices.reduce");
      expect(await brain.text(["tasks"], { env })).toContain("Kept");
    });
  },
);
