import { expect, test } from "vitest";
import { graphOf } from "../../support/call-graph.ts";
import { summaryOf } from "../../support/syntax.ts";

const OVEN = `import 'package:bakery/door.dart';

const int maxHeat = 250;

/// Above the limit.
bool isHot(int t) => t > maxHeat;

Future<T?> askUser<T>({required String title}) async {
  return null;
}

@immutable
class Oven extends Appliance with Timed implements Heater {
  int heat = 0;
  final Door door;
  Oven(this.door);
  factory Oven.hot() => Oven(Door());
  @override
  bool ready() => isHot(heat);
  int get spare => maxHeat - heat;
  void air() {
    door.open();
  }
}

mixin Timed {}
enum Shelf { top, bottom }
typedef Check = bool Function(int t);
extension on Oven {
  void clean() {}
}
`;

test("reads definitions", async () => {
  expect(await summaryOf("oven.dart", OVEN)).toMatchInlineSnapshot(`
    "3-3 constant maxHeat | const int maxHeat = 250 | gives int
    6-6 function isHot | bool isHot(int t) | takes t: int | gives bool | doc Above the limit.
    8-10 function askUser | Future<T?> askUser<T>({required String title}) | takes title: String | gives Future<T?>
    13-24 class Oven | class Oven extends Appliance with Timed implements Heater | is Appliance, Timed, Heater
    16-16 constructor Oven > Oven | Oven(this.door)
    17-17 method Oven > hot | factory Oven.hot() | gives Oven
    19-19 method Oven > ready | bool ready() | gives bool
    20-20 property Oven > spare | int get spare | gives int
    21-23 method Oven > air | void air() | gives void
    26-26 trait Timed | mixin Timed
    27-27 enum Shelf | enum Shelf
    27-27 constant Shelf > top | top
    27-27 constant Shelf > bottom | bottom
    28-28 type Check | typedef Check = bool Function(int t)
    30-30 method Oven > clean | void clean() | gives void
    imports: package:bakery/door.dart *
    calls: Oven, Door, isHot, door.open"
  `);
});

test("reads the forms that the grammar lacks", async () => {
  const text = `library;
extension type const Id._(int value) { bool isNew() => value == 0; }
abstract class Reply { abstract final Uri url; }
void read(Object event) { switch (event) { case Closed(): stop(); } }`;
  const summary = await summaryOf("id.dart", text);
  expect(summary).toContain("method Id > isNew");
  expect(summary).not.toContain("error");
});

test("resolves calls across files, packages, prefixes, type arguments and cascades", async () => {
  const { callers, graph, symbol } = await graphOf({
    "pubspec.yaml": "name: bakery\n",
    "lib/oven.dart": OVEN,
    "lib/door.dart": "class Door {\n  void open() {}\n}\nclass Tin {\n  void open() {}\n  bool ready() => true;\n}\n",
    "lib/main.dart": `import 'oven.dart';
void main() async {
  final oven = Oven.hot();
  oven.ready();
  await askUser<bool>(title: 'Bake \${oven.spare}?');
  print(isHot(3));
}
void tidy(Oven oven) {
  oven..air()..clean();
}`,
    "test/oven_test.dart": `import 'package:bakery/oven.dart' as bakery;
void main() {
  test('is hot', () { bakery.isHot(300); });
}`,
  });
  expect(callers("isHot").sort()).toEqual(["Oven.ready", "main", "main"]);
  expect(callers("askUser")).toEqual(["main"]);
  expect(callers("Oven.ready")).toEqual(["main"]);
  expect(callers("Door.open")).toEqual(["Oven.air"]);
  expect(callers("Tin.open")).toEqual([]);
  expect([callers("Oven.air"), callers("Oven.clean")]).toEqual([["tidy"], ["tidy"]]);
  const lines = (name: string) => graph.references(symbol(name)).sites.map(({ path, line }) => `${path}:${line}`);
  expect(lines("Oven.spare")).toEqual(["lib/main.dart:5"]);
  expect(lines("maxHeat")).toEqual(["lib/oven.dart:6", "lib/oven.dart:20"]);
});
