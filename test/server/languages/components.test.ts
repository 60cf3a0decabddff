import fc from "fast-check";
import { expect, test } from "vitest";
import { razor } from "../../../server/languages/csharp/razor.ts";
import { astro, svelte, vue } from "../../../server/languages/javascript/components.ts";
import { blade } from "../../../server/languages/php/blade.ts";
import { erb } from "../../../server/languages/ruby/erb.ts";
import { usesIn } from "../../support/uses.ts";

const MONEY = `export function toEuros(c: number) { return c / 100 }
export const rates = [1];
export const item = { price: 1 };
`;

test("Vue: bindings, handlers, loops, interpolations and components are code, and prose is not", async () => {
  const { uses, get } = await usesIn({
    "money.ts": MONEY,
    "Tag.vue": "<template><b>{{ text }}</b></template>\n<script setup>defineProps(['text'])</script>",
    "Basket.vue": `<template>
  <Tag :text="toEuros(250)" :class="{ rich: rates.length > 1 }" />
  <button @click="empty(); empty()" title="toEuros (in cents">Don't :)</button>
  <li v-for="(item, i) in rates" v-bind:key='i'>{{ item.name }}{{
    toEuros(i)
  }}</li>
  <!-- {{ toEuros(1) }} -->
</template>
<script setup lang="ts" generic="T extends Map<string, 1>">
import Tag from './Tag.vue'
import { item, rates, toEuros } from './money'
function empty() {}
</script>`,
  });
  expect(await uses("toEuros")).toEqual(["Basket.vue:2", "Basket.vue:3~", "Basket.vue:5", "Basket.vue:7~"]);
  expect(await uses("rates")).toEqual(["Basket.vue:2", "Basket.vue:4"]);
  expect(await uses("empty")).toEqual(["Basket.vue:3"]);
  expect(await uses("item")).toEqual(["Basket.vue:4~"]);
  expect(await uses("Tag")).toEqual(["Basket.vue:2"]);
  expect((await get("/impact", { file: "Tag.vue" })).nodes.map(({ file }) => file)).toContain("Basket.vue");
});

test("Svelte: expressions, blocks, actions and stores", async () => {
  const { uses } = await usesIn({
    "money.ts": MONEY,
    "Till.svelte": `<script lang="ts">
  import { rates, toEuros } from './money'
  function ring() { return 1 }
</script>
<button onclick={ring} title="It's {toEuros(3)}">{toEuros(300)}{'}'}</button>
{#each rates as rate, i (rate)}
  {@const euros = toEuros(rate)}
  {#if euros}<p use:ring />{:else if $rates}none{:else}{/if}
{/each}
<style>p { color: red }</style>`,
  });
  expect(await uses("toEuros")).toEqual(["Till.svelte:5", "Till.svelte:7"]);
  expect(await uses("ring")).toEqual(["Till.svelte:5", "Till.svelte:8"]);
  expect(await uses("rates")).toEqual(["Till.svelte:6", "Till.svelte:8"]);
});

test("Astro: the front matter, expressions with markup in them, and scripts", async () => {
  const { uses } = await usesIn({
    "money.ts": MONEY,
    "post.astro": `---
import { rates, toEuros } from './money'
function minutes(words: number) { return toEuros(words) }
---
<a href={toEuros(1)}>{minutes(900)}</a>
<ul>{rates.map((rate) => <li>It's {toEuros(rate)}</li>)}</ul>
<script type="application/ld+json">{"a": 1, "b": 2}</script>`,
  });
  expect(await uses("toEuros")).toEqual(["post.astro:3", "post.astro:5", "post.astro:6"]);
  expect(await uses("minutes")).toEqual(["post.astro:5"]);
});

test("ERB: the Ruby in its tags", async () => {
  const { uses } = await usesIn({
    "helper.rb": "module LoansHelper\n  def due_badge(loan)\n    loan.due\n  end\nend\n",
    "show.html.erb": `<p><%= due_badge(@loan) %></p>
<% @loans.each do |loan| # each one %><%= due_badge loan -%><% end %>
<%# due_badge %> <%% due_badge %>
<% case @loan %>
<% when nil %><% end %>`,
  });
  expect(await uses("due_badge")).toEqual(["show.html.erb:1?", "show.html.erb:2?", "show.html.erb:3~"]);
});

test("CUDA: kernels are functions, and launches are calls", async () => {
  const { uses } = await usesIn({
    "util.cuh": "int blocksFor(int n);\nstruct Grid { int size; };\n",
    "util.cpp": '#include "util.cuh"\nint blocksFor(int n) { return n; }\n',
    "scale.cu": `#include "util.cuh"  
__global__ void __launch_bounds__(256) scaleAll(float *x) { __shared__ float tile[4]; }
void launch(float *x, Grid grid) {
  int b = blocksFor(grid.size);
  scaleAll<<<b, 256>>>(x);
}`,
  });
  expect(await uses("blocksFor")).toEqual(["scale.cu:4"]);
  expect(await uses("scaleAll")).toEqual(["scale.cu:5"]);
  expect(await uses("Grid")).toEqual(["scale.cu:3"]);
});

test("whatever the markup, its code keeps every offset and line", () => {
  const piece = fc.constantFrom(
    ..."{ } {{ }} \n \r\n < > <% %> <%= # --- ' \" a é 😀 <B // $a".split(" "),
    " ",
    ' :a="',
    ' v-for="a in ',
    "<script>",
    "</script>",
    "{#each ",
    " as ",
    ..."@ @a @if( @foreach( ) @{ @code{ @<p> </p> @* *@ @: ; @php <?php ?>".split(" "),
  );
  const shape = (text: string) => text.replace(/[^\n]/g, " ");
  fc.assert(
    fc.property(
      fc.array(piece, { maxLength: 30, size: "max" }),
      fc.constantFrom(vue, svelte, astro, erb, blade, razor),
      (pieces, language) => {
        expect(shape(language.codeIn(pieces.join("")))).toBe(shape(pieces.join("")));
      },
    ),
    { seed: 1, numRuns: 3000 },
  );
});
