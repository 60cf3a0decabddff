// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the samples are other languages' templates
import fc from "fast-check";
import { expect, test } from "vitest";
import { maskSecrets } from "../../../server/text/secrets.ts";
import { createModelService } from "../../support/model-services.ts";
import { explore } from "../../support/navigation.ts";
import { indexedProject } from "../../support/project.ts";

// Put together here, so that no scanner takes this file for a leak.
const random = (length: number) => "Zq7xK2mB".repeat(20).slice(0, length);

/** The secret stands between « and ». */
test.each([
  ["application.yml", "  password: «hunter two» # for now"],
  ["app.properties", "spring.datasource.password=«sw0rdfish»"],
  ["config.json", '{"dbPassword": "«a\\"b»", "user": "me"}'],
  ["chart/values/prod.yaml", "passphrase: «correct horse battery staple»"],
  ["Cargo.toml", "api_key = '«abc»'"],
  ["pod.yaml", "- name: DB_PASSWORD\n  value: «pässwörd»"],
  ["settings.xml", "<password>«letmein»</password>"],
  ["web.config", '<add key="SmtpPassword" value="«letmein»"/>'],
  ["Dockerfile", "ENV MYSQL_PASSWORD=«letmein»"],
  ["db.cs", 'Open("Server=db;User Id=sa;Password=«letmein»;")'],
  ["db.py", 'connect("host=db user=me password=«letmein» port=1")'],
  ["README.md", "Use postgres://me:«p@ss»@db/shop."],
  ["settings.py", 'SECRET_KEY = "«k9#v2x!q8w»"'],
  ["ci.sh", `curl -H "Authorization: token ghp_«${random(36)}»"`],
  ["a.go", `key := "sk-ant-«${random(60)}»"`],
  ["a.js", `const id = "AKIA«${"Q7".repeat(8)}»";`],
])("masks in %s: %s", (path, marked) => {
  const expected = marked.replace(/«(.*)»/, (_, secret) => secret.replace(/[ -~]/g, "*").replace(/[äö]/g, "·"));
  expect(maskSecrets(marked.replace(/[«»]/g, ""), path)).toBe(expected);
});

test.each([
  ["ci.yml", "token: ${{ secrets.TOKEN }}\nid-token: write\npassword:\n  file: x\nuse_token: true"],
  ["package.json", '{"js-token": "^1.2.0", "compass": "big"}'],
  ["tokenizer.json", '{\n"password": 20786,\n}'],
  ["App.config", '<assemblyIdentity publicKeyToken="cc7b13ffcd2ddd51" />'],
  ["locales/de.json", '{"password": "Passwort"}'],
  ["form.py", 'login(user=user, password=password); label = {"password": "Password"}; token = next(tokens)'],
  ["db.ts", "const url = `postgres://${user}:${password}@${host}`; // http://localhost:3000/@me"],
  ["style.css", ".sk-spinner-with-a-long-name-of-many-parts-indeed {}"],
])("leaves %s alone", (path, text) => {
  expect(maskSecrets(text, path)).toBe(text);
});

test("a mask closes no comment", () => {
  expect(maskSecrets(`/* ghp_${random(36)}/x */`, "a.c").match(/\*\//g)).toHaveLength(1);
});

test("lines, offsets and byte offsets hold", () => {
  const piece = fc.oneof(
    fc.string({ unit: "grapheme" }),
    fc.constantFrom("password", ": ", '"', "\r\n", "://a:", "@h"),
  );
  const shapeOf = (text: string) => text.split("\n").map((line) => [line.length, Buffer.byteLength(line)]);
  fc.assert(
    fc.property(fc.array(piece, { size: "medium" }), (pieces) => {
      expect(shapeOf(maskSecrets(pieces.join(""), "a.yml"))).toEqual(shapeOf(pieces.join("")));
    }),
    { seed: 1 },
  );
});

const FILES = {
  "application.yml": "database:\n  url: jdbc:postgresql://db/shop\n  password: sw0rdfish\n",
  "db.py": 'def connect():\n    return open_pool("postgres://me:sw0rdfish@db/shop")\n\ndef open_pool(url):\n    pass\n',
  "page.html": '<a href="ftp://me:sw0rdfish@host" id="open_pool">files</a>\n',
};

test("no hit, use or mention shows a secret, and no provider gets it", async () => {
  const service = await createModelService("ollama");
  const { brain } = await indexedProject(FILES, service.embedderSettings());
  expect(await brain.filesWith("password")).toEqual(["application.yml"]);
  expect(await brain.filesWith("sw0rdfish")).toEqual([]);
  const { get } = await explore(FILES);
  const uses = await get("/symbols/callers", { symbol: "open_pool", file: "db.py" });
  expect([uses.callers.length, uses.mentions.length]).toEqual([1, 1]);
  expect(JSON.stringify([await brain.search("database"), service.texts, uses])).not.toContain("sw0rdfish");
});

test("peek and grep show the file as it is", async () => {
  const { get } = await explore(FILES);
  expect((await get("/peek", { file: "application.yml" })).content).toContain("password: sw0rdfish");
  const { matches } = await get("/grep", { pattern: "sw0rdfish" });
  expect(matches.map(({ text }) => text.includes("sw0rdfish"))).toEqual([true, true, true]);
});
