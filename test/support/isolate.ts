import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

// Runs before each test file, so that no test reads the developer's settings or writes to their home folder.
for (const name of Object.keys(process.env)) {
  if (/^(BRAIN_|DOC_SERVE_|OLLAMA_|OPENAI_|DATABASE_URL$|FORCE_COLOR$)/.test(name)) delete process.env[name];
}

// Loading them would triple the start of every Node process, and no test leaves this machine.
delete process.env.NODE_EXTRA_CA_CERTS;

// On a busy machine even a small index can outlast the usual wait, and a test would get a partial answer.
process.env.BRAIN_INDEX_WAIT_SECONDS = "3600";

const home = realpathSync(mkdtempSync(join(tmpdir(), "brain-home-")));
process.env.DOC_SERVE_HOME = home;
afterAll(() => rmSync(home, { recursive: true, force: true, maxRetries: 5 }));
