// Secrets that their own shape gives away. The rules are Brain's own, since secretlint's recommended set takes about
// six times as long.
import { isPlaceholder, looksGenerated } from "./judge.ts";

/** A secret in a text, end exclusive. */
export interface Secret {
  start: number;
  end: number;
}

/** One that a pattern found, which a syntax tree may overrule. */
export interface Suspect extends Secret {
  /** Where its name starts, or else the sign before it. No code may stand between the two. */
  from: number;
  /** Nothing quotes it, so in code it would be an expression. */
  isBare: boolean;
  /** It is no code, even where a syntax error makes the tree say so. */
  isCertain?: boolean;
}

/** A key's header, then its encoded body, whether that stands on lines of its own or inside a string. */
const PRIVATE_KEY = /(-----BEGIN [A-Z ]{0,20}PRIVATE KEY(?: BLOCK)?-----)((?:[^-]|-(?!----)){60,16000})(?=-----END )/g;
const ENCODED_RUN = /[A-Za-z0-9+/=]{16,}/g;

/** Each service's prefix, which stays readable, and the rest of its token. */
const TOKEN_FORMATS: Record<string, [prefix: RegExp, rest: RegExp]> = {
  aws: [/A[KS]IA/, /[A-Z2-7]{16}\b/],
  github: [/gh[pousr]_|github_pat_/, /\w{36,255}/],
  gitlab: [/gl(?:pat|dt|rt|ptt)-/, /[\w.-]{20,255}/],
  slack: [/xox[abeprs]-|xapp-/, /\d[\w-]{15,255}/],
  slackHook: [/hooks\.slack\.com\/services\/T\w{1,20}\/B\w{1,20}\//, /\w{20,40}/],
  stripe: [/[sr]k_(?:live|test)_|whsec_/, /[A-Za-z0-9]{20,255}/],
  openAiAndAnthropic: [/sk-(?:ant-|proj-|svcacct-|admin-)?/, /(?=[\w-]{0,40}[A-Z])[\w-]{32,255}/],
  google: [/AIza|GOCSPX-|ya29\./, /[\w-]{28,255}/],
  npm: [/npm_/, /[A-Za-z0-9]{36}\b/],
  pypi: [/pypi-/, /AgE[\w-]{50,400}/],
  huggingFace: [/hf_/, /(?=[a-z]{0,20}[A-Z])[A-Za-z0-9]{34}\b/],
  sendGrid: [/SG\./, /[\w-]{22}\.[\w-]{43}/],
  shopify: [/shp(?:at|ca|pa|ss)_/, /[a-f0-9]{32}/],
  digitalOcean: [/do[opr]_v1_/, /[a-f0-9]{64}/],
  docker: [/dckr_pat_/, /[\w-]{20,64}/],
  vault: [/hv[sb]\./, /[\w-]{24,255}/],
  linear: [/lin_api_/, /\w{40}/],
  grafana: [/gl(?:sa|c)_/, /[\w+/=]{32,400}/],
  age: [/AGE-SECRET-KEY-/, /[A-Z0-9]{59}/],
  jsonWebToken: [/eyJ/, /[\w-]{10,2000}\.eyJ[\w-]{10,8000}\.[\w-]{16,2000}/],
};

// In each pattern below, the one group that takes part in a match is the secret, and ends it.
const TOKEN = new RegExp(
  Object.values(TOKEN_FORMATS)
    .map(([prefix, rest]) => `(?:${prefix.source})(${rest.source})`)
    .join("|"),
  "g",
);
/** A token starts a word, or follows an escape such as `\n` or `%3D`. */
const TOKEN_START = /(?<![A-Za-z0-9])|(?<=\\[nrt]|%[0-9A-F]{2}|\\u[0-9a-fA-F]{4})/y;

const PASSWORD = new RegExp(
  [
    // In a URL, whose user may be a mail address.
    /:\/\/[^\s:/["'`]{0,100}:([^\s/"'`]{1,200}|(?!\d+\/|port)[^\s@"'`]{1,200})(?=@[\w[$%{])/,
    // As Go's MySQL driver and Oracle's JDBC driver write one.
    /:(?<=[\w}]:)([^\s"'`]{1,200})(?=@(?:tcp[46]?|unix)\()/,
    /:thin:\w{1,100}\/([^\s"'`@]{1,200})(?=@)/,
    /curl\b.{0,300}? (?:-u ?|--user[ =])["']?[\w.@-]{1,100}:([^\s"'`\\]{1,200})/,
    /mysql(?:dump|admin)? .{0,300}?(?<= )-p["']?([^\s"'`\\]{1,200})/,
    /(?:IDENTIFIED (?:WITH \w+ )?BY|identified by|(?:USER|ROLE) [^\n;]{1,100}? PASSWORD) '([^'\n]{1,200})(?=')/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);
const AUTHORIZATION = /\b(?:Bearer|Basic|Token) ([\w.:~+/-]{16,2000}=*)/g;

/** The encoded lines of each private key. */
export function privateKeysIn(text: string): Suspect[] {
  if (!text.includes("PRIVATE KEY")) return [];
  return [...text.matchAll(PRIVATE_KEY)].flatMap(({ 1: header = "", 2: body = "", index }) =>
    [...body.matchAll(ENCODED_RUN)].map((run) => {
      const start = index + header.length + run.index;
      return { from: start, start, end: start + run[0].length, isBare: true, isCertain: looksGenerated(run[0]) };
    }),
  );
}

/** Tokens of known services, and the passwords in addresses, commands and headers. */
export function knownFormatsIn(text: string): Suspect[] {
  const startsToken = (match: RegExpExecArray): boolean => {
    TOKEN_START.lastIndex = match.index;
    return TOKEN_START.test(text);
  };
  return [
    ...[...text.matchAll(TOKEN)].filter(startsToken),
    ...[...text.matchAll(PASSWORD)].filter((match) => !isPlaceholder(secretOf(match))),
    ...[...text.matchAll(AUTHORIZATION)].filter((match) => looksGenerated(secretOf(match))),
  ].map((match) => {
    const end = match.index + match[0].length;
    const start = end - secretOf(match).length;
    return { from: start - 1, start, end, isBare: false };
  });
}

function secretOf(match: RegExpExecArray): string {
  return match.findLast(Boolean) ?? "";
}
