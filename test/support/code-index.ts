import { detectLanguage } from "../../server/languages/detect.ts";
import { encodeCode } from "../../server/store/format/code-rows.ts";
import { packText } from "../../server/store/format/packing.ts";
import { CodeTables } from "../../server/store/index/code-tables.ts";
import { ContentTable } from "../../server/store/index/content-table.ts";
import { PostingTable } from "../../server/store/index/posting-table.ts";
import { Database } from "../../server/store/sqlite.ts";
import { mentionedWords } from "../../server/syntax/mentions.ts";
import { factsOrNull } from "./syntax.ts";

/** Real code tables in memory, beside the table of the index that they join. */
export class CodeProject {
  private readonly db = new Database(":memory:");
  private readonly contents = new ContentTable(this.db);
  private readonly names = new PostingTable(this.db, "name", { has: () => true });
  readonly index = new CodeTables(this.db, this.contents, this.names);

  constructor() {
    this.db.exec("CREATE TABLE files (id INTEGER PRIMARY KEY AUTOINCREMENT, path TEXT UNIQUE, language TEXT)");
  }

  static async of(files: Record<string, string>): Promise<CodeProject> {
    const project = new CodeProject();
    for (const [path, text] of Object.entries(files)) await project.write(path, text);
    return project;
  }

  async write(path: string, text: string): Promise<void> {
    const facts = await factsOrNull(path, text);
    this.remove(path);
    const language = detectLanguage(path, text);
    const { rowId } = this.db.run("INSERT INTO files VALUES (NULL, ?, ?)", path, language);
    this.contents.insert(rowId, "[]", packText(text));
    this.index.insert(
      { id: rowId, path, language },
      structuredClone(encodeCode(facts, mentionedWords(text, facts, false))),
    );
    this.names.flush();
  }

  remove(path: string): void {
    const file = this.index.file(path);
    if (!file) return;
    this.index.remove(file);
    this.db.run("DELETE FROM files WHERE id = ?", file.id);
  }
}
