import { describe, expect, it } from "vitest";
import { graphOf } from "../../support/call-graph.ts";
import { explore } from "../../support/navigation.ts";
import { factsOf, outlineOf, summaryOf } from "../../support/syntax.ts";

/** Lines like `loans.due date`. */
async function fieldsOf(path: string, text: string): Promise<string[]> {
  const { minorSymbols } = await factsOf(path, text);
  return minorSymbols.map(({ parent, name, returnType }) => `${parent}.${name} ${returnType ?? ""}`.trim());
}

describe("SQL", () => {
  const SCHEMA = `CREATE TYPE state AS ENUM ('out', 'back');
-- Who has which book.
CREATE TABLE IF NOT EXISTS library."loans" (
  id serial PRIMARY KEY, -- never reused; (really
  "due" date DEFAULT 'a, b',
  fee numeric(6, 2),
  progress state,
  reader_id int REFERENCES readers (id),
  CONSTRAINT fair CHECK (fee >= 0),
  UNIQUE (id, due)
);
CREATE TABLE readers (id int, key varchar(20), KEY by_key (key));
CREATE UNIQUE INDEX CONCURRENTLY loans_due ON library.loans (due);
CREATE INDEX ON loans (fee);
CREATE OR REPLACE FUNCTION library.is_late(day date, grace numeric(2, 0)) RETURNS boolean AS $body$
DECLARE late boolean;
BEGIN
  IF true THEN RETURN CASE WHEN day < now() THEN true END; END IF;
END;
$body$ LANGUAGE plpgsql;
CREATE POLICY "own loans" ON loans USING (library.is_late(due, 0));
CREATE MATERIALIZED VIEW late AS SELECT l.id, r.id, fee FROM loans l JOIN readers AS r ON r.id = l.reader_id;
CREATE TRIGGER charge AFTER INSERT ON loans BEGIN
  UPDATE loans SET fee = 1;
END;
`;

  it("defines tables, and what else a schema creates", async () => {
    expect((await summaryOf("a.sql", SCHEMA)).split("\n").map((line) => line.split(" | ")[0])).toEqual([
      "1-1 type state",
      "3-11 table loans",
      "12-12 table readers",
      "13-13 index loans_due",
      "15-20 function is_late",
      "21-21 policy own loans",
      "22-22 table late",
      "23-25 trigger charge",
      expect.stringContaining("is_late"),
    ]);
    const [, loans, , , isLate] = (await factsOf("a.sql", SCHEMA)).symbols;
    expect(loans).toMatchObject({
      doc: "Who has which book.",
      signature: 'CREATE TABLE IF NOT EXISTS library."loans"',
    });
    expect(isLate).toMatchObject({
      returnType: "boolean",
      parameters: [{ name: "day date" }, { name: "grace numeric(2, 0)" }],
    });
    expect(await fieldsOf("a.sql", SCHEMA)).toEqual([
      "loans.id serial",
      "loans.due date",
      "loans.fee numeric(6, 2)",
      "loans.progress state",
      "loans.reader_id int",
      "readers.id int",
      "readers.key varchar(20)",
    ]);
  });

  it.each([
    ["MySQL", "# it's old\ninsert into t values ('it\\'s; create table no (a int)');\ncreate table `a` (`b` int);"],
    ["SQL Server", "CREATE PROC p AS SELECT 1\r\nGO\r\nCREATE TABLE [dbo].[a] (\r\n  [b] int\r\n)\r\nGO"],
    ["a dump", "COPY t (x) FROM stdin;\nO'Neil\n\\.\nBEGIN;\nDO $$ BEGIN CREATE TABLE a (b int); END $$;"],
  ])("reads %s", async (_, text) => {
    expect(outlineOf(await factsOf("a.sql", text)).filter((line) => line.startsWith("table"))).toEqual(["table a"]);
    expect(await fieldsOf("a.sql", text)).toEqual(["a.b int"]);
  });

  it("follows columns through aliases, and functions and types across files", async () => {
    const { uses } = await graphOf({
      "1/up.sql": SCHEMA,
      "2/up.sql":
        "INSERT INTO readers (id) VALUES (1);\nDROP INDEX loans_due;\nSELECT 'out'::state, is_late(now(), 1);",
    });
    expect(uses("readers.id")).toEqual(["8 read", "22 read", "2/up.sql:1 write"]);
    expect(uses("loans.fee")).toEqual(["9 read", "14 read", "22 read", "24 write"]);
    expect(uses("loans.due")).toEqual(["10 read", "13 read", "21 read"]);
    expect(uses("is_late")).toEqual(["21 call", "2/up.sql:3 call"]);
    expect(uses("state")).toEqual(["7 read", "2/up.sql:3 read"]);
    expect(uses("loans_due")).toEqual(["2/up.sql:2 read"]);
  });

  it("gives a table the columns that later migrations add or rename", async () => {
    const { get } = await explore({
      "db/1/up.sql": "CREATE TABLE shelves (id int, tag text);",
      "db/2/up.sql": `ALTER TABLE ONLY public.shelves ADD COLUMN IF NOT EXISTS height int,
  DROP COLUMN old, ADD width int, ADD CONSTRAINT tall CHECK (height > 0);
ALTER TABLE shelves RENAME COLUMN tag TO label;`,
    });
    const { members } = await get("/symbols/overview", { symbol: "shelves" });
    expect(members.map(({ name }: { name: string }) => name)).toEqual(["id", "tag", "height", "width", "label"]);
  });
});

describe("protobuf", () => {
  const API = `syntax = "proto3";
package library.v1;
// A loan.
message Loan {
  option deprecated = true;
  enum State { OUT = 0; BACK = 1 [deprecated = true]; }
  State state = 1;
  oneof holder {
    Reader reader = 2;
  }
  map<string, library.v1.Reader> queue = 3;
  repeated string notes = 4;
}
service Desk {
  rpc Lend(stream Reader) returns (Loan) { option idempotency_level = IDEMPOTENT; }
  rpc Check(other.Reader) returns (Loan.State);
}`;

  it("defines messages, fields, enums and rpcs", async () => {
    const facts = await factsOf("a.proto", API);
    expect(outlineOf(facts)).toEqual([
      "struct Loan",
      "enum Loan.State",
      "interface Desk",
      "method Desk.Lend",
      "method Desk.Check",
    ]);
    expect(facts.symbols[3]).toMatchObject({ isBodiless: true, returnType: "Loan", namespace: "library.v1" });
    expect(await fieldsOf("a.proto", API)).toEqual([
      "State.OUT",
      "State.BACK",
      "Loan.state State",
      "Loan.reader Reader",
      "Loan.queue map<string, library.v1.Reader>",
      "Loan.notes string",
    ]);
  });

  it("follows types by their packages", async () => {
    const { uses } = await graphOf({
      "a.proto": API,
      "reader.proto": "package library.v1;\nmessage Reader {}",
      "other.proto": "package other;\nmessage Reader {}",
    });
    expect(uses("reader.proto:Reader")).toEqual(["a.proto:9 read", "a.proto:11 read", "a.proto:15 read"]);
    expect(uses("other.proto:Reader")).toEqual(["a.proto:16 read"]);
    expect(uses("Loan.State")).toEqual(["7 read", "16 read"]);
    expect(uses("Loan")).toEqual(["15 read", "16 read"]);
  });
});

it("reads Prisma's models, enums and fields, with their uses", async () => {
  const schema = `model Reader {
  id    Int    @id // (
  loans Loan[]
}
model Loan {
  id       Int
  state    State   @default(OUT)
  reader   Reader? @relation("a)", fields: [readerId], references: [id])
  readerId Int

  @@index([readerId, id(sort: Desc)])
}
enum State {
  OUT
  BACK @map("back")
}`;
  expect(await fieldsOf("schema.prisma", schema)).toEqual([
    "Reader.id Int",
    "Reader.loans Loan[]",
    "Loan.id Int",
    "Loan.state State",
    "Loan.reader Reader?",
    "Loan.readerId Int",
    "State.OUT",
    "State.BACK",
  ]);
  const { uses } = await graphOf({ "schema.prisma": schema });
  expect(["Reader", "Reader.id", "Loan.id", "Loan.readerId", "State.OUT"].map((name) => uses(name))).toEqual([
    ["8 read"],
    ["8 read"],
    ["11 read"],
    ["8 read", "11 read"],
    ["7 read"],
  ]);
});

it("reads Terraform's blocks, and follows addresses within a folder", async () => {
  const main = `variable "zone" {}
locals {
  zone = "\${lower("A")}-\${var.zone} # var.zone }"
  tags = {
    inner = 1
  }
}
data "dns_zone" "main" { name = local.zone }
resource "dns_zone" "main" {
  note = <<-TEXT
    "\${data.dns_zone.main.id}
  TEXT
}
module "mail-relay" { source = "./relay" }
output "both" { value = [dns_zone.main.id, module.mail-relay.host] }`;
  expect(outlineOf(await factsOf("main.tf", main))).toEqual([
    "variable var.zone",
    "constant local.zone",
    "constant local.tags",
    "resource data.dns_zone.main",
    "resource dns_zone.main",
    "module module.mail-relay",
    "property output.both",
  ]);
  const { uses } = await graphOf({
    "main.tf": main,
    "relay/main.tf": 'variable "zone" {}\noutput "host" { value = var.zone }',
  });
  const names = ["main.tf:var.zone", "local.zone", "data.dns_zone.main", "dns_zone.main", "module.mail-relay"];
  expect([...names, "output.host"].map((name) => uses(name))).toEqual([
    ["3 read"],
    ["8 read"],
    ["11 read"],
    ["15 read"],
    ["15 read"],
    ["main.tf:15 read?"],
  ]);
});
