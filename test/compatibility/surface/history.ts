import { request } from "./routes.ts";
import type { User } from "./user.ts";

/** Shows what replies gain from git's history. */
export async function useHistory(user: User): Promise<void> {
  for (const count of [1, 2, 3, 4]) {
    user.project.write("farm/hen.js", `export function cluck() {\n  return ${count};\n}\n`);
    user.project.write("farm/hen.txt", `${count}\n`);
    user.project.commit(`Cluck ${count} times`);
  }
  user.project.write("farm/hen.txt", "5\n");
  const histories = ["cluck", "farm/hen.txt", "farm/hen.js:2&limit=1&depth=2"].map(
    (name) => `/symbols/history?name=${name}`,
  );
  const overviews = ["cluck", "farm/hen.js"].map((name) => `/symbols/overview?symbol=${name}&parts=history`);
  for (const path of [...histories, ...overviews, "/impact?depth=1"]) await request(user, `GET /api/v1${path} (token)`);
}
