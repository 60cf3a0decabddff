import { expect, test } from "vitest";
import { normaliseRemote, repositoryOf } from "../../../server/team/identity.ts";
import { createClone } from "../../support/postgres.ts";
import { createFolder, createRepository } from "../../support/repository.ts";

test.each([
  "https://example.com/acme/shop",
  "https://Example.com:8443/Acme/Shop.git/",
  "https://me:s3cret@example.com/acme/shop.git",
  "https://me:s3/c@r#et@example.com/acme/shop.git",
  "https://example.com/acme/shop.git?token=s3cret",
  "ssh://git@example.com:2222/acme/shop.git",
  "git@example.com:acme/shop.git",
  "example.com:/acme/shop",
  "gcrypt::https://me:s3cret@example.com/acme/shop",
])("%s is example.com/acme/shop", (remote) => {
  expect(normaliseRemote(remote, "/work")).toBe("example.com/acme/shop");
});

test.each(["/srv/Shop.git", "file:///srv/Shop/.git", "../srv/Shop"])("%s is a folder", (remote) => {
  expect(normaliseRemote(remote, "/work")).toBe("/srv/Shop");
});

test("projects in different folders of one repository stay apart", async () => {
  const clone = createClone({ "web/a.txt": "a" });
  expect((await repositoryOf(clone.path("web"), "")).name).toBe("example.com/acme/shop/web");
});

test("without a remote, only worktrees are the same repository", async () => {
  const [one, other, worktree] = [createRepository(), createRepository(), createFolder()];
  one.git("worktree", "add", worktree);
  expect(await repositoryOf(worktree, "")).toEqual(await repositoryOf(one.root, ""));
  expect(await repositoryOf(other.root, "")).not.toEqual(await repositoryOf(one.root, ""));
});
