import { blank } from "../c/conditionals.ts";
import { cpp } from "../cpp/cpp.ts";
import type { Language } from "../language.ts";

const QUALIFIER = /\b__(?:global|device|host|shared|constant|managed|grid_constant|forceinline|noinline)__\b/g;
const ATTRIBUTE = /\b__(?:launch_bounds|align|cluster_dims)__\s*\((?:[^()]|\([^()]*\))*\)/g;
/** The grid of `scale<<<blocks, 256>>>(x)`. Without it, a kernel's launch is a call. */
const GRID = /<<<[^;{}]{1,500}?>>>(?=\s*\()/g;

export const cuda: Language = {
  ...cpp,
  id: "cuda",
  prepare(text) {
    const plain = [QUALIFIER, ATTRIBUTE, GRID].reduce((code, pattern) => code.replace(pattern, blank), text);
    return cpp.prepare?.(plain) ?? plain;
  },
};
