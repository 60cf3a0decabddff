import { describe, expect, it } from "vitest";
import { graphOf, label } from "../../support/call-graph.ts";

const FILES = {
  "go.mod": "module example.com/shop/v2",
  "shop.go": "package shop\nfunc Open() {}",
  "store/disk.go": `package store
    type Saver interface { Save(key string) error }
    type Disk struct{}
    func New() (*Disk, error) { return nil, nil }
    func Open() {}`,
  "store/save.go": `package store
    func (d *Disk) Save(key string) error { Open(); return nil }
    type Draft struct{}
    func (d Draft) Save() {}`,
  "cmd/main.go": `package main
    import ("os"; "example.com/shop/v2"; db "example.com/shop/v2/store")
    type cache struct { *db.Disk; all map[string]*db.Disk }
    func tuple() { d, err := db.New(); d.Save(""); shop.Open() }
    func embedded(c cache) { c.Save(""); c.Disk.Save("") }
    func ranged(c *cache) { for _, d := range c.all { d.Save("") } }
    func abstract(s db.Saver) { s.Save(""); os.Open("") }`,
};

describe("callers in Go", () => {
  it("follows packages, results, embedding and containers", async () => {
    const { callers } = await graphOf(FILES);
    expect(callers("Disk.Save")).toEqual(["tuple", "embedded", "embedded", "ranged", "abstract?"]);
    expect([callers("shop.go:Open"), callers("store/disk.go:Open")]).toEqual([["tuple"], ["Disk.Save"]]);
    expect([callers("Saver.Save"), callers("Draft.Save")]).toEqual([["abstract"], []]);
  });

  it("knows which types implement an interface by having its methods", async () => {
    const { graph, symbol } = await graphOf(FILES);
    expect(graph.subtypes(symbol("Saver")).map(label)).toEqual(["Disk"]);
    expect(graph.supertypes(symbol("Disk")).map(label)).toEqual(["Saver"]);
    expect(graph.overrides(symbol("Saver.Save")).map(label)).toEqual(["Disk.Save"]);
    expect(graph.overridden(symbol("Disk.Save")).map(label)).toEqual(["Saver.Save"]);
  });

  it("imports every file of a package", async () => {
    const { graph } = await graphOf(FILES);
    expect(graph.imports("cmd/main.go")).toEqual(["shop.go", "store/disk.go", "store/save.go"]);
    expect([graph.importers("store/save.go"), graph.importers("shop.go")]).toEqual([["cmd/main.go"], ["cmd/main.go"]]);
  });
});
