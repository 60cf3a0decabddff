import { aspNet } from "../csharp/frameworks.ts";
import type { Framework } from "../framework.ts";
import { chi, gin, netHttp } from "../go/frameworks.ts";
import { spring } from "../java/frameworks.ts";
import { express, nest, next } from "../javascript/frameworks.ts";
import { django, flaskAndFastApi } from "../python/frameworks.ts";
import { rails } from "../ruby/frameworks.ts";
import { axum } from "../rust/frameworks.ts";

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
