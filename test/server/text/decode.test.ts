import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { decodeText } from "../../../server/text/decode.ts";

const inCode = (comment) => `def total(items):\n    # ${comment}\n    return sum(items)\n`;

test.each([
  ["utf-8", false],
  ["utf-8", true],
  ["utf-16le", true],
  ["utf-16le", false],
  ["utf-16be", true],
  ["utf-16be", false],
  ["utf-32le", true],
])("reads %s (byte-order mark: %s)", (encoding, addBOM) => {
  const text = inCode("café 合約 🙂");
  expect(decodeText(iconv.encode(text, encoding, { addBOM }))).toEqual({ text, encoding, guessed: false });
});

test.each([
  ["windows-1252", "Añade el precio del café – “con” IVA, 5 €"],
  ["windows-1251", "Возвращает общую сумму всех товаров в корзине покупателя"],
  ["shift_jis", "カートの中にあるすべての商品の合計金額を返します"],
  ["gb18030", "返回购物车中所有商品的总金额，这是一个没有问题的函数"],
  ["euc-kr", "장바구니에 있는 모든 상품의 합계를 반환합니다"],
])("guesses %s, and says that it did", (encoding, comment) => {
  expect(decodeText(iconv.encode(inCode(comment), encoding))).toMatchObject({ text: inCode(comment), guessed: true });
});

test("a second byte-order mark is no part of the text", () => {
  expect(decodeText(Buffer.from("\ufeff\ufeff#!/bin/sh\n"))?.text).toBe("#!/bin/sh\n");
});

test("follows an encoding that the file declares", () => {
  const text = `# -*- coding: koi8-r -*-\n${inCode("да")}`;
  expect(decodeText(iconv.encode(text, "koi8-r"))).toEqual({ text, encoding: "koi8-r", guessed: false });
});

test("one stray byte does not spoil the rest of a UTF-8 file", () => {
  const bytes = Buffer.concat([Buffer.from("中文合約轉換 "), Buffer.of(0xe9)]);
  expect(decodeText(bytes)).toMatchObject({ text: "中文合約轉換 \ufffd", guessed: true });
});

test.each([
  ["zeros", Buffer.alloc(100)],
  ["an image", Buffer.from("89504e470d0a1a0a0000000d4948445200000001", "hex")],
  ["small 16-bit numbers", Buffer.from(Uint16Array.from({ length: 200 }, (_, n) => 1 + (n % 8)).buffer)],
])("%s is not text", (_, bytes) => {
  expect(decodeText(bytes)).toBeNull();
});
