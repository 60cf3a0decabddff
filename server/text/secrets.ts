// The rules are Brain's own, since secretlint's recommended set takes about six times as long.
// Masks are as long as what they hide, in characters and in UTF-8 bytes, so every line and offset holds.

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

// Every pattern has what stays in odd groups, and the secret in the even group after it.
const TOKEN = new RegExp(
  `\\b(?:${Object.values(TOKEN_FORMATS)
    .map(([prefix, rest]) => `(${prefix.source})(${rest.source})`)
    .join("|")})`,
  "g",
);
const URL_PASSWORD = /(:\/\/[^\s:/@"'`]{0,100}:)([^\s/"'`]{1,200})(?=@[\w[$%{])/g;
/** As ADO.NET, JDBC, Azure and libpq write one. */
const CONNECTION_PASSWORD =
  /((?:[?&;]|\b(?:host|user|dbname|port)=[^\s,]{1,100} )(?:password|pwd|AccountKey|SharedAccessKey)=)([^\s;&"'`<]{1,200})/gi;

const SECRET_WORD =
  /(?<!no)passw(?:or)?d|passphrase|(?<!\$)pwd|(?<![a-z])pass|secret|(?<!publicKey)token|(?:api|access|secret|private|signing|encryption|master|license)[_.-]?key|secret_key_base/
    .source;
/** `key: value`, `key = "value"`, and a name and its value side by side, as in Kubernetes and in XML. */
const SEPARATOR = /["']?\]?[ \t]*(?:=>|:=|[:=]|,?\s{1,40}["']?value["']?[ \t]*[:=])[ \t]*/.source;
const SETTING = new RegExp(
  [
    `((?:${SECRET_WORD})${SEPARATOR}")((?:[^"\\\\\\n]|\\\\.){1,500})(?=")`,
    `((?:${SECRET_WORD})${SEPARATOR}')([^'\\n]{1,500})(?=')`,
    `((?:${SECRET_WORD})${SEPARATOR})([^\\s"'](?:[^\\s"']|[ \\t](?=[^\\s#])){0,500})`,
    `(<[\\w:.-]{0,40}(?:${SECRET_WORD})>)([^<\\n]{1,500})(?=</)`,
  ].join("|"),
  "gi",
);

const CONFIG_FILE =
  /\.(?:ya?ml|json[c5]?|toml|ini|cfg|cnf|conf|config|properties|xml|tf|hcl|service)(?:\.(?:example|sample|dist|template))?$|(?:^|\/)(?:dockerfile[^/]*|\.\w+rc)$/i;
/** There, "password" is followed by the word for it. */
const TRANSLATIONS =
  /(?:^|\/)(?:(?:_?locales?|i18n|l10n|lang|translations?)\/|messages[\w-]*\.properties$|strings\.xml$)/i;
/** A variable, a template, a structure, a switch, a version, or a word that stands for a secret. */
const NOT_A_SECRET =
  /^(?:\$[{(A-Z_]|\$[a-z_]+$|[{[<(|>]|[&*!][\w-]+(?:\s|$)|%[({s]|%\w+%$|@[\w.]+@$|#\{|[~^]\d|\d+\.\d+\.\d|(?:var|local|data|module)\.)|^(?:true|false|null|none|nil|yes|no|on|off|read|write|string|pass|password|passwd|secret|token|x+|[01]|\d+,|\W+)[,;]?$|\$\{|\{\{/i;
/** Outside settings, a password-like name mostly holds a label or an expression. This is neither. */
const LOOKS_RANDOM = /^(?=.*\d)(?=.*[a-z])\S{8,}$/i;

/** Every mask, and whatever else looks like one. */
export const MASKS = /_?[*·•]+_?/g;

/** Blots out the body of each private key. */
export function maskPrivateKeys(text: string): string {
  if (!text.includes("PRIVATE KEY")) return text;
  return text.replace(PRIVATE_KEY, (_, header: string, body: string) => header + body.replace(ENCODED_RUN, maskOf));
}

/** Blots out tokens of known formats, passwords in URLs and connection strings, and values of password-like keys. */
export function maskSecrets(text: string, path: string): string {
  const isConfig = CONFIG_FILE.test(path) && !TRANSLATIONS.test(path);
  const isValue = (secret: string): boolean => !NOT_A_SECRET.test(secret);
  const isLiteral = (secret: string, before: string): boolean =>
    isValue(secret) && (isConfig || (/["']$/.test(before) && LOOKS_RANDOM.test(secret)));
  let masked = maskMatches(text, TOKEN, () => true);
  masked = maskMatches(masked, URL_PASSWORD, isValue);
  masked = maskMatches(masked, CONNECTION_PASSWORD, isValue);
  return maskMatches(masked, SETTING, isLiteral);
}

function maskMatches(text: string, pattern: RegExp, isSecret: (secret: string, before: string) => boolean): string {
  return text.replace(pattern, (match: string, ...groups: unknown[]) => {
    const before = groups.find((group) => typeof group === "string") ?? "";
    const secret = match.slice(before.length);
    if (!isSecret(secret, before)) return match;
    const next = text[(groups.find((group) => typeof group === "number") ?? 0) + match.length];
    // An asterisk beside a slash would open or close a comment.
    return before + maskOf(secret).replace(before.endsWith("/") ? /^\*/ : next === "/" ? /\*$/ : /$^/, "_");
  });
}

function maskOf(secret: string): string {
  return secret.replace(/./gsu, (character) => ["*", "·", "•", "··"][Buffer.byteLength(character) - 1] ?? "*");
}
