import { aspNet } from "./csharp.ts";
import type { Framework } from "./framework.ts";
import { chi, gin, netHttp } from "./go.ts";
import { spring } from "./java.ts";
import { express, nest, next } from "./javascript.ts";
import { django, flaskAndFastApi } from "./python.ts";
import { rails } from "./ruby.ts";
import { axum } from "./rust.ts";

/** Where two of them read one call as a route, the earlier is right. */
export const FRAMEWORKS: readonly Framework[] = [
  express,
  nest,
  next,
  flaskAndFastApi,
  django,
  spring,
  aspNet,
  rails,
  gin,
  chi,
  netHttp,
  axum,
];
