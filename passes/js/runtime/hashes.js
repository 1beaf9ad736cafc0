// hashes.js: hashes of 31 bits, the same as in vm/primitives/hashes.c.
/* global highHalf */

function rotateWord(word, count) {
  return word << count | word >>> (32 - count);
}

function spreadWord(word) {
  return Math.imul(rotateWord(Math.imul(word, 0xCC9E2D51), 15), 0x1B873593);
}

function finishHash(state) {
  const once = Math.imul(state ^ state >>> 16, 0x85EBCA6B);
  const twice = Math.imul(once ^ once >>> 13, 0xC2B2AE35);
  return (twice ^ twice >>> 16) >>> 1;
}

function hvm_hashInt(n) {
  if (typeof n === "number") return finishHash(n ^ spreadWord(highHalf(n)));
  return finishHash(Number(BigInt.asIntN(32, n)) ^ spreadWord(Number(n >> 32n)));
}

const FLOAT_BITS = new DataView(new ArrayBuffer(8));

function hvm_hashFloat(x) {
  FLOAT_BITS.setFloat64(0, x === 0 || Number.isNaN(x) ? 0 : x);
  return finishHash(FLOAT_BITS.getInt32(4) ^ spreadWord(FLOAT_BITS.getInt32(0)));
}

function littleEndian(string, start, count) {
  let word = 0;
  for (let i = 0; i < count; i++) word |= string.charCodeAt(start + i) << 8 * i;
  return word;
}

function hvm_hashStr(string) {
  let state = 0, i = 0;
  for (; i + 4 <= string.length; i += 4) {
    const mixed = rotateWord(state ^ spreadWord(littleEndian(string, i, 4)), 13);
    state = Math.imul(mixed, 5) + 0xE6546B64 | 0;
  }
  return finishHash(state ^ spreadWord(littleEndian(string, i, string.length - i)) ^ string.length);
}
