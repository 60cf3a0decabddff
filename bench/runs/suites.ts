import type { Suite } from "./record.ts";

const SCRIPTS = /\.[cm]?[jt]sx?$/;
const PYTEST = "PYTHONPATH=$TRACERS .venv/bin/python -m pytest -q --tb=no";
/** Hashing passwords properly would take most of the suite's time. */
const LINKDING_SETUP = `mkdir -p data/{assets,favicons,previews} &&
  echo 'PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]' >> bookmarks/settings/dev.py`;
const QUI_PACKAGES = "./internal/{database,models,qbittorrent,services/{arr,notifications,orphanscan,reannounce}}";

/** By the name of the repository's folder. The larger suites are cut to what runs in a few minutes with no service. */
export const SUITES: Record<string, Suite> = {
  linkding: { files: /\.py$/, command: `${LINKDING_SETUP} && ${PYTEST} bookmarks/tests` },
  // As root, its tests of the entry point and of a denied folder may write outside the copy.
  shelfmark: {
    files: /\.py$/,
    command: `${PYTEST} -n0 -m "not integration and not slow" -k "not entrypoint and not permission_denied" --ignore tests/e2e --ignore tests/bypass`,
  },
  express: {
    files: SCRIPTS,
    command: "npx mocha -r $TRACERS/trace.cjs -r test/support/env -R dot --exit test test/acceptance",
  },
  // A tail call would take the caller's frame off the stack.
  "gitea-mirror": { files: SCRIPTS, command: "BUN_JSC_useTailCalls=0 bun test --preload $TRACERS/trace.cjs" },
  qui: { files: /\.go$/, command: `go test -vet=off -short -timeout 3m ${QUI_PACKAGES}` },
};
