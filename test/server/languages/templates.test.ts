import { expect, test } from "vitest";
import { detectLanguage } from "../../../server/languages/detect.ts";
import { searchable } from "../../support/search.ts";
import { factsOf } from "../../support/syntax.ts";
import { usesIn } from "../../support/uses.ts";

test.each([
  ["shop/templates/a.html", "<html>{% include 'b.html' %}</html>", "jinja"],
  ["pages/a.html", "<html><a href=\"{% url 'home' %}\"></a></html>", "jinja"],
  ["templates/a.html", "<p>{{ loan.due }}</p>", "jinja"],
  ["templates/mail/due.txt", "Dear {{ reader.name }}", "jinja"],
  ["nginx.conf.j2", "", "jinja"],
  ["a.tmpl", "{% if a %}{% endif %}", "jinja"],
  ["a.tmpl", "", "gotemplate"],
  ["web/a.html", "<html>{{ if not .Loans }}none{{ end }}</html>", "gotemplate"],
  ["templates/_helpers.tpl", '{{- define "name" -}}', "gotemplate"],
  ["docs/a.html", "<html><pre>{% block a %}</pre><code>{{ .Name }}</code></html>", "html"],
  ["templates/a.html", '<p *ngIf="a">{{ a | async }}</p>', "html"],
  ["templates/a.html", "<p>Hello</p>", "html"],
  ["notes.txt", "Write {% block a %}", "text"],
])("%s with %s is %s", (path, text, language) => {
  expect(detectLanguage(path, text)).toBe(language);
});

test("a template is found by its own language, and by that of its extension", async () => {
  const { paths } = await searchable({
    "templates/due.html": "{% if loan.late %}overdue{% endif %}",
    "due.j2": "overdue",
    "due.html": "<p>overdue</p>",
  });
  const found = async (language: string) => (await paths({ query: "overdue", languages: [language] })).sort();
  expect(await found("html")).toEqual(["due.html", "templates/due.html"]);
  expect(await found("jinja")).toEqual(["due.j2", "templates/due.html"]);
});

test("Django: members are possible uses, loaded filters and tags certain ones, and variables mentions", async () => {
  const { uses, get } = await usesIn({
    "lib/models.py":
      "class Loan:\n    def fine(self): pass\n    def renew(self): pass\ndef shelf(): pass\ndef stars(n): pass\n",
    "lib/templatetags/money.py": `@register.filter
def euros(cents): pass
@register.simple_tag(name="badge")
def render_badge(loan): pass
@register.filter("short")
def shorten(text): pass
`,
    "lib/templates/loan.html": `{% load static money %}
<p title="fine">{{ shelf.0.fine|euros }}</p>
{% badge loan label="euros" %}{{ euros|short:3|stars }}
{% for shelf in loan.renew %}{# loan.fine #}{% endfor %}
{% comment %}{{ a|euros }}{% endcomment %}`,
  });
  const page = (...lines: string[]) => lines.map((line) => `lib/templates/loan.html:${line}`);
  expect(await uses("Loan.fine")).toEqual(page("2?", "4~"));
  expect(await uses("euros")).toEqual(page("2", "3~", "5~"));
  expect(await uses("render_badge")).toEqual(page("3"));
  expect(await uses("shorten")).toEqual(page("3"));
  expect(await uses("stars")).toEqual(page("3?"));
  expect(await uses("shelf")).toEqual(page("2~", "4~"));
  expect(JSON.stringify((await get("/impact", { symbol: "Loan.renew" })).nodes)).toContain("loan.html");
});

test("Jinja: macros are symbols, and imports lead to them", async () => {
  const forms = `{% macro field(name, kinds=["a", "b"], size=limit(1, 2)) -%}
  {{ label(name) }}
{%- endmacro %}
{% macro label(text) %}{{ text }}{% endmacro %}
{% macro spare() %}{% endmacro %}`;
  const { uses, get } = await usesIn({
    "app.py":
      "def label(): pass\ndef is_late(a): pass\n@app.template_filter('day')\ndef as_day(): pass\ndef up(): pass\nenv.filters['loud'] = up\n",
    "templates/parts/forms.html": forms,
    "templates/a.html": `{% from "parts/forms.html" import field as input, label with context %}
{% import 'parts/forms.html' as forms %}
{{ input("a")|day|loud }}
{% call forms.field("b") %}{% if a is not is_late %}{% endif %}{% endcall %}`,
  });
  expect(await uses("field")).toEqual(["templates/a.html:1~", "templates/a.html:3", "templates/a.html:4"]);
  expect(await uses("as_day")).toEqual(["templates/a.html:3?"]);
  expect(await uses("up")).toEqual(["app.py:6", "templates/a.html:3?"]);
  expect(await uses("is_late")).toEqual(["templates/a.html:4?"]);
  expect((await get("/unused")).unused.map(({ name }: { name: string }) => name)).toEqual(["spare"]);
  expect((await factsOf("a.j2", forms)).symbols[0]).toMatchObject({
    ...{ name: "field", kind: "macro", startLine: 1, endLine: 3 },
    parameters: [{ name: "name" }, { name: "kinds" }, { name: "size" }],
  });
});

test("Go: fields, methods and functions are possible uses, in any package", async () => {
  const { uses } = await usesIn({
    "go.mod": "module lib\n",
    "model/loan.go": "package model\ntype Loan struct { Days int }\nfunc (l Loan) Fine() int { return 1 }\n",
    "view/funcs.go":
      'package view\nfunc euros(c int) string { return "" }\nfunc shelf() {}\nfunc up() {}\nvar all = template.FuncMap{"loud": up}\n',
    "view/pages/loan.gohtml": `{{ .Loan.Fine | euros | loud }}
{{- range $shelf := .shelf }}{{ printf "}} Fine" $shelf.Days }}{{ end }}
{{/* euros .Days */}}`,
  });
  const page = (...lines: string[]) => lines.map((line) => `view/pages/loan.gohtml:${line}`);
  expect(await uses("Loan.Fine")).toEqual(page("1?", "2~"));
  expect(await uses("Loan.Days")).toEqual(page("2?", "3~"));
  expect(await uses("euros")).toEqual(page("1?", "3~"));
  expect(await uses("up")).toEqual(["view/funcs.go:5", ...page("1?")]);
  expect(await uses("shelf")).toEqual(page("2~"));
});

test("Blade: values, directives, blocks of PHP and the attributes of components", async () => {
  const { uses } = await usesIn({
    "app/Loan.php":
      "<?php\nnamespace App;\nclass Loan { public $days; function fine() {} static function late() {} }\n",
    "app/Desk.php": "<?php\nnamespace App;\nclass Desk { function fine() {} }\n",
    "app/helpers.php": "<?php\nfunction euros($c) {}\n",
    "views/loan.blade.php": `@foreach($loans as $key => $loan){{$loan->fine()}}{!! euros(1) !!}@endforeach
@inject('desk', 'App\\Desk') {{ $desk->fine() }}
@use('App\\Loan', 'Lent')
@include ('row', ['a' => Lent::late(), 'b' => ')']) me@example.org
<x-row :days="$loan->days" /><p :class="euros(1)">@{{ euros(1) }}</p>
{{-- {{ euros(1) }} --}}<style>@media (min-width: 1px) {}</style>
@php $own = new \\App\\Loan(); @endphp <?= $own->fine() // shown ?>
@for($i = 0; $i < euros(2); $i++) @endfor @if($euros)`,
  });
  const page = (...lines: string[]) => lines.map((line) => `views/loan.blade.php:${line}`);
  expect(await uses("Loan.fine")).toEqual(page("1?", "7"));
  expect(await uses("Desk.fine")).toEqual(page("1?", "2"));
  expect(await uses("Loan.late")).toEqual(page("4"));
  expect(await uses("Loan.days")).toEqual(page("5?"));
  expect(await uses("euros")).toEqual(page("1", "5~", "6~", "8"));
});

const LIBRARY = {
  "Web/Web.csproj": "<Project><PropertyGroup><RootNamespace>Lib.Web</RootNamespace></PropertyGroup></Project>",
  "Web/Desk.cs": `namespace Lib.Data;
public class Loan { public int Days { get; set; } public Loan Next { get; set; } }
public class Desk { public List<Loan> Open(string who) => null; }
public class Other { public int Days { get; set; } public void Open(string who) {} }`,
};

test("Blazor: a component is a partial class, with its members, its code-behind and its tags", async () => {
  const { uses, get } = await usesIn({
    ...LIBRARY,
    "Web/_Imports.razor": "@using Lib.Data\n@using Lib.Web.Parts\n",
    "Web/Parts/Row.razor": "@Item?.Days\n@Item.Next\n@code {\n  [Parameter] public Loan Item { get; set; }\n}",
    "Web/Pages/Loans.razor": `@page "/loans"
@inject Desk Front
<button @onclick="Renew" title="Renew">me@Renew.org @* Renew() *@</button>
@foreach (var loan in Front.Open("me")) {
  if (loan.Days < 2) { <Row Item="@loan" /><br> } else { @:late @Count()
} <!-- @loan --> }
@code {
  void Renew() { Count(); }
  RenderFragment Note => @<p>@Count()</p>;
}`,
    "Web/Pages/Loans.razor.cs": `namespace Lib.Web.Pages;
public partial class Loans { int Count() {
  Renew();
  return Front.Open("a").Count; } }`,
  });
  const page = (...lines: string[]) => lines.map((line) => `Web/Pages/Loans.razor${line}`);
  expect(await uses("Renew")).toEqual(page(".cs:3", ":3"));
  expect(await uses("Loans.Count")).toEqual(page(":5", ":8", ":9"));
  expect(await uses("Desk.Open")).toEqual(page(".cs:4", ":4"));
  expect(await uses("Loan.Days")).toEqual([...page(":5"), "Web/Parts/Row.razor:1"]);
  expect(await uses("Other.Days")).toEqual([]);
  expect(await uses("Row")).toEqual(page(":5"));
  expect(await uses("Row.Item")).toEqual([...page(":5"), "Web/Parts/Row.razor:1", "Web/Parts/Row.razor:2"]);
  expect(JSON.stringify((await get("/impact", { symbol: "Desk.Open" })).nodes)).toContain("Loans.razor");
});

test("Razor: a view's model has its type, and its functions are its own", async () => {
  const view = `@using Lib.Data
@model Dictionary<string, Loan[]>
@{ var first = Model["a"][0]; }
<a href="/@Twice(first.Days)">@(first.Days + 1)</a>
@functions { int Twice(int n) => 2 * n; }`;
  const { uses } = await usesIn({
    ...LIBRARY,
    "Web/Views/List.cshtml": view,
    "Web/Views/_ViewImports.cshtml": "@inject Lib.Data.Desk Front",
    "Web/Views/Home/Any.cshtml": '@Model.Next\n@Front.Open("me")',
    "Web/Views/Edit.cshtml": '@model Lib.Data.Loan\n<input asp-for="Next.Days">\n@Twice(1)',
  });
  expect(await uses("Loan.Days")).toEqual(["Web/Views/Edit.cshtml:2", "Web/Views/List.cshtml:4"]);
  expect(await uses("Loan.Next")).toEqual(["Web/Views/Edit.cshtml:2", "Web/Views/Home/Any.cshtml:1?"]);
  expect(await uses("Desk.Open")).toEqual(["Web/Views/Home/Any.cshtml:2"]);
  expect(await uses("Twice")).toEqual(["Web/Views/List.cshtml:4"]);
  expect((await factsOf("List.cshtml", view)).symbols.map(({ name }) => name)).toEqual(["Twice"]);
});

test.each([
  ["a.j2", "a\n{% if b }"],
  ["a.j2", "a\n{% macro b() %}\n"],
  ["a.tmpl", "a\n{{ .B }"],
])("%s names the line of what never ends", async (path, text) => {
  expect((await factsOf(path, text)).firstErrorLine).toBe(2);
});
