import { expect, test } from "vitest";
import { packText, unpackText } from "../../../../server/store/format/packing.ts";
import { isDamage } from "../../../../server/store/index/index-file.ts";
import { explain, isFromDriver } from "../../../../server/store/postgres/errors.ts";

test.each(["DEPTH_ZERO_SELF_SIGNED_CERT", "ERR_TLS_CERT_ALTNAME_INVALID", "UNABLE_TO_VERIFY_LEAF_SIGNATURE"])(
  "%s is explained as a certificate's fault, not as a server that is down",
  (code) =>
    expect(explain(Object.assign(new Error(), { code }), "db/brain").message).toMatch(/not trusted.*sslrootcert/),
);

test.each([
  ["cut short", packText("some text ".repeat(100)).slice(0, -4)],
  ["overwritten", new Uint8Array(40).fill(122)],
])("a text of the local index that is %s counts as damage, not as an outage", async (_, packed) => {
  const error = await (async () => unpackText(packed.buffer))().catch((error) => error);
  expect([isDamage(error), isFromDriver(error)]).toEqual([true, false]);
});
