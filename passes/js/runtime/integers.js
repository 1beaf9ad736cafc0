// integers.js: 63-bit integers that wrap, as `primitive_compute` defines them.
//
// An Int is a number if that is a safe integer and a BigInt otherwise, so `===` and `<` work on any
// two. The number -0 means 0. Each function tries numbers first, as BigInts are allocated.
/* global fail */

const LARGEST_SAFE = 9007199254740991;
const HALF_WORD = 4294967296;

function isSafe(x) {
  return x >= -LARGEST_SAFE && x <= LARGEST_SAFE;
}

function areNumbers(a, b) {
  return typeof a === "number" && typeof b === "number";
}

// The Int that has the low 63 bits of a BigInt.
function wrapInt(big) {
  const wrapped = BigInt.asIntN(63, big);
  return wrapped >= -9007199254740991n && wrapped <= 9007199254740991n ? Number(wrapped) : wrapped;
}

// The Int that has the low 63 bits of a whole number.
function intOfWhole(x) {
  return isSafe(x) ? x : wrapInt(BigInt(x));
}

function helium_addInt(a, b) {
  return areNumbers(a, b) && isSafe(a + b) ? a + b : wrapInt(BigInt(a) + BigInt(b));
}

function helium_subInt(a, b) {
  return areNumbers(a, b) && isSafe(a - b) ? a - b : wrapInt(BigInt(a) - BigInt(b));
}

function helium_mulInt(a, b) {
  return areNumbers(a, b) && isSafe(a * b) ? a * b : wrapInt(BigInt(a) * BigInt(b));
}

function hvm_checkedMulInt(a, b) {
  if (areNumbers(a, b) && isSafe(a * b)) return a * b;
  const product = BigInt(a) * BigInt(b);
  if (BigInt.asIntN(63, product) !== product) fail("the result overflows 63 bits");
  return wrapInt(product);
}

// A quotient of safe integers is never rounded to a whole number that it is not.
function helium_divInt(a, b) {
  if (b === 0) fail("division by zero");
  return areNumbers(a, b) ? Math.trunc(a / b) : wrapInt(BigInt(a) / BigInt(b));
}

function helium_modInt(a, b) {
  if (b === 0) fail("division by zero");
  return areNumbers(a, b) ? a % b : wrapInt(BigInt(a) % BigInt(b));
}

function helium_negInt(a) {
  return typeof a === "number" ? 0 - a : helium_subInt(0, a);
}

function helium_notInt(a) {
  return typeof a === "number" && a < LARGEST_SAFE ? -1 - a : helium_subInt(-1, a);
}

// JavaScript's bitwise operators see the low 32 bits of a number, so these work in two halves.

function highHalf(a) {
  return Math.floor(a / HALF_WORD);
}

function joinHalves(high, low) {
  return intOfWhole(high * HALF_WORD + (low >>> 0));
}

function helium_andInt(a, b) {
  if (areNumbers(a, b)) return joinHalves(highHalf(a) & highHalf(b), a & b);
  return wrapInt(BigInt(a) & BigInt(b));
}

function helium_orInt(a, b) {
  if (areNumbers(a, b)) return joinHalves(highHalf(a) | highHalf(b), a | b);
  return wrapInt(BigInt(a) | BigInt(b));
}

function helium_xorInt(a, b) {
  if (areNumbers(a, b)) return joinHalves(highHalf(a) ^ highHalf(b), a ^ b);
  return wrapInt(BigInt(a) ^ BigInt(b));
}

const POWERS_OF_TWO = Float64Array.from({length: 64}, (_, count) => Number(1n << BigInt(count)));

// Shifting by 63 leaves nothing but the sign, as any count out of range must.
function shiftCount(count) {
  return count >= 0 && count < 63 ? count : 63;
}

function isNarrowShift(a, count) {
  return typeof a === "number" && count >= 0 && count < 32;
}

function shiftWideLeft(a, count) {
  if (typeof a === "number" && isSafe(a * POWERS_OF_TWO[count])) return a * POWERS_OF_TWO[count];
  return wrapInt(BigInt(a) << BigInt(count));
}

function shiftWideRight(a, count) {
  if (typeof a === "number") return Math.floor(a / POWERS_OF_TWO[count]);
  return wrapInt(a >> BigInt(count));
}

function helium_lslInt(a, count) {
  if (isNarrowShift(a, count) && (a << count) >> count === a) return a << count;
  return shiftWideLeft(a, shiftCount(count));
}

function helium_asrInt(a, count) {
  if (isNarrowShift(a, count) && (a | 0) === a) return a >> count;
  return shiftWideRight(a, shiftCount(count));
}

function helium_lsrInt(a, count) {
  if (a >= 0) return helium_asrInt(a, count);
  return shiftWideRight(BigInt.asUintN(63, BigInt(a)), shiftCount(count));
}

function helium_charChr(code) {
  if (code < 0 || code > 255) fail(`${code} is not a character code (0 to 255)`);
  return code;
}

function helium_string_of_int(a) {
  return String(a);
}
