import { describe, expect, it } from "vitest";
import { graphOf } from "../../support/call-graph.ts";
import { factsOf, outlineOf } from "../../support/syntax.ts";

describe("Django", () => {
  const MODELS = {
    "people/models.py": `from django.db import models
class Reader(models.Model):
    mentor = models.ForeignKey("self", related_name="+")
    def label(self): ...
class Shelf(models.Model):
    def label(self): ...
    def count(self): ...
    def get(self): ...
`,
    "loans/models.py": `from django.db import models
from people.models import Shelf
class Loan(models.Model):
    reader = models.ForeignKey(
        "people.Reader", related_name="loans", on_delete=models.CASCADE
    )
    shelves = models.ManyToManyField(to=Shelf)
    def label(self): ...
`,
  };
  const withView = (body: string) =>
    graphOf({
      ...MODELS,
      "views.py": `from loans.models import Loan\nfrom people.models import Reader, Shelf\n${body}`,
    });

  it("carries types through relations, managers and shortcuts", async () => {
    const { callers } = await withView(`
def by_key(): get_object_or_404(Loan, pk=1).reader.mentor.label()
def by_query(): get_object_or_404(Loan.objects.filter(a=1)).reader.label()
def by_loop():
    for shelf in Loan.objects.select_related("a").first().shelves.all(): shelf.label()
def by_way_back(reader: Reader): reader.loans.get().label()
def by_default_name(shelf: Shelf): shelf.loan_set.last().label()
`);
    const resolved = (name: string) => callers(name).filter((caller) => !caller.endsWith("?"));
    expect(resolved("Reader.label")).toEqual(["by_key", "by_query"]);
    expect(resolved("Shelf.label")).toEqual(["by_loop"]);
    expect(resolved("Loan.label")).toEqual(["by_way_back", "by_default_name"]);
  });

  it("rules nothing out by such a type, and takes no query's method for the model's", async () => {
    const { callers } = await withView("def view(): Loan.objects.get().reader.label(); Shelf.objects.count()");
    expect(callers("Shelf.label")).toEqual(["view?"]);
    expect(callers("Shelf.count")).toEqual(["view?"]);
    expect(callers("Shelf.get")).toEqual([]);
  });
});

it("carries types through SQLAlchemy's relationships and sessions", async () => {
  const { callers } = await graphOf({
    "app.py": `from sqlalchemy.orm import Mapped, relationship, DeclarativeBase as Base
class Shelf(Base):
    def label(self): ...
class Reader(Base):
    loans: Mapped[list["Loan"]] = relationship()
    def label(self): ...
class Loan(Base):
    reader: Mapped["Reader | None"] = relationship()
    shelf = relationship("Shelf")
def typed(session): session.get(Reader, 1).loans[0].reader.label()
def untyped(db): db.session.query(Loan).filter_by(a=1).one().shelf.label()
`,
  });
  expect(callers("Reader.label")).toEqual(["typed", "untyped?"]);
  expect(callers("Shelf.label")).toEqual(["untyped", "typed?"]);
});

describe("Rails", () => {
  const APP = {
    "app/models/application_record.rb": "class ApplicationRecord < ActiveRecord::Base\nend",
    "app/models/reader.rb": `class Reader < ApplicationRecord
  has_many :loans, -> { order(:due) }
  scope :late, -> { all }
  def label; end
end`,
    "app/models/loan.rb": `class Loan < ApplicationRecord
  include Dated
  belongs_to :holder,
    class_name: "Reader"
  belongs_to :reader, polymorphic: true
  scope :late, lambda { |days| where(due: days) }
  def label
    due
  end
end`,
    "app/models/dated.rb": "module Dated\n  included do\n    scope :recent, -> { limit(5) }\n  end\nend",
    "config/routes.rb": 'scope :admin, as: "x" do\nend',
    "db/schema.rb": `ActiveRecord::Schema[8.0].define(version: 1) do
  create_table "loans", force: :cascade do |t|
    t.date "due", null: false
    t.index ["due"], name: "by_due"
  end

  create_table "fines" do |t|
    t.date "due"
  end
end`,
    "app/desk.rb": `class Desk
  def by_scope = Loan.recent.late(3).first.holder.label
  def by_field
    @reader = Reader.last
    @reader.loans.late(1).each { |loan| loan.label }
  end
  def by_finder = Loan.where(a: 1).find_by!(b: 2).due
  def polymorphic = Loan.find(1).reader.label
  def unknown = loans
end`,
  };

  it("carries types through associations, scopes and finders", async () => {
    const { callers } = await graphOf(APP);
    const resolved = (name: string) => callers(name).filter((caller) => !caller.endsWith("?"));
    expect(resolved("Loan.late")).toEqual(["Desk.by_scope", "Desk.by_field"]);
    expect(resolved("Reader.late")).toEqual([]);
    expect(resolved("Reader.label")).toEqual(["Desk.by_scope"]);
    expect(resolved("Loan.label")).toEqual(["Desk.by_field"]);
    expect(callers("Loan.label")).toContain("Desk.polymorphic?");
    expect(outlineOf(await factsOf("config/routes.rb", APP["config/routes.rb"]))).toEqual([]);
  });

  it("reads the schema's columns as the fields of their models", async () => {
    const { uses, symbol } = await graphOf(APP);
    expect(symbol("loans").symbol).toMatchObject({ kind: "table", startLine: 2, endLine: 5 });
    expect(uses("loans.due")).toEqual(["app/desk.rb:7 call", "app/models/loan.rb:8 call"]);
    expect(uses("fines.due").filter((use) => !use.endsWith("?"))).toEqual([]);
    expect(uses("loans")).toEqual([]);
  });
});

it("reads Eloquent's relations, scopes, accessors and attributes", async () => {
  const { uses, project } = await graphOf({
    "Loan.php": `<?php namespace App;
/** @property Reader $reader
 * @property ?Shelf $place */
class Loan extends Model implements Held {
  protected $fillable = ['due', "fee"];
  protected $casts = ['paid' => 'boolean'];
  public function reader(): BelongsTo { return $this->belongsTo(Reader::class)->withTrashed(); }
  public function scopeLate($query, $days) { return $query; }
  public function getDueDayAttribute() {}
}
interface Held { function reader(); }
class Shelf { function label() {} }
class Reader extends Model {
  function loans() { return $this->hasMany('App\\Loan'); }
  function label() {}
}`,
    "use.php": `<?php namespace App;
Loan::late(1)->first()->reader->label();
Loan::find(1)->reader()->first()->loans()->late(2);
foreach (Reader::first()->loans as $loan) $loan->place->label($loan->due_day, $loan->paid);
function any($query) { $query->late(3); }`,
  });
  expect(uses("Loan.scopeLate")).toEqual(["use.php:2 call", "use.php:3 call", "use.php:5 call?"]);
  expect(project.index.definitionsOf("late").map(({ symbol }) => symbol.name)).toEqual(["scopeLate"]);
  expect(uses("Loan.reader")).toEqual(["use.php:3 call", "use.php:2 read"]);
  expect(uses("Reader.label")).toContain("use.php:2 call");
  expect(uses("Loan.getDueDayAttribute")).toEqual(["use.php:4 read"]);
  expect(uses("Loan.paid")).toEqual(["use.php:4 read"]);
  expect(uses("Loan.place")).toEqual(["use.php:4 read"]);
  expect(
    project.index
      .minorSymbolsOf("Loan.php")
      .map(({ name }) => name)
      .join(" "),
  ).toBe("place fillable due fee casts paid");
});
