// floats.js: the functions of libm, and floats to and from integers and text.
/* global fail, intOfWhole */

function hvm_expFloat(x) { return Math.exp(x); }
function hvm_logFloat(x) { return Math.log(x); }
function hvm_sinFloat(x) { return Math.sin(x); }
function hvm_cosFloat(x) { return Math.cos(x); }
function hvm_tanFloat(x) { return Math.tan(x); }
function hvm_expm1Float(x) { return Math.expm1(x); }
function hvm_log1pFloat(x) { return Math.log1p(x); }
function hvm_asinFloat(x) { return Math.asin(x); }
function hvm_acosFloat(x) { return Math.acos(x); }
function hvm_atanFloat(x) { return Math.atan(x); }
function hvm_floorFloat(x) { return Math.floor(x); }
function hvm_atan2Float(y, x) { return Math.atan2(y, x); }

// JavaScript gives NaN in these two cases.
function hvm_powFloat(x, y) {
  return x === 1 || (x === -1 && Math.abs(y) === Infinity) ? 1 : Math.pow(x, y);
}

// Halves go away from zero.
function hvm_roundFloat(x) {
  return x < 0 ? -Math.round(-x) : Math.round(x);
}

// Adding 0 turns -0 into 0.
function hvm_floatOfInt(a) {
  return typeof a === "number" ? a + 0 : Number(a);
}

const INT_BOUND = 4611686018427387904;

function hvm_intOfFloat(x) {
  if (!(x >= -INT_BOUND && x < INT_BOUND)) fail(`${hvm_stringOfFloat(x)} does not fit in an Int`);
  return intOfWhole(Math.trunc(x));
}

function hvm_floatOfString(text) {
  return /^[-+.0-9eE]+$/.test(text) ? Number(text) : NaN;
}

const MOST_DECIMALS = 100;
const floatBits = new DataView(new ArrayBuffer(8));

// The digits of `magnitude` times 10^`scale`, rounded to a whole number. This is exact, and a tie
// goes to the even neighbour as in printf, where `toFixed` and `toPrecision` would round it up.
function scaledDigits(magnitude, scale) {
  floatBits.setFloat64(0, magnitude);
  const bits = floatBits.getBigUint64(0), biased = Number(bits >> 52n);
  const exponent = Math.max(biased, 1) - 1075;
  const factor = (twos, tens) => 10n ** BigInt(Math.max(tens, 0)) << BigInt(Math.max(twos, 0));
  const significand = BigInt.asUintN(52, bits) + (biased > 0 ? 1n << 52n : 0n);
  const numerator = significand * factor(exponent, scale), denominator = factor(-exponent, -scale);
  const quotient = numerator / denominator;
  const roundsUp = 2n * (numerator % denominator) + (quotient & 1n) > denominator;
  return String(roundsUp ? quotient + 1n : quotient);
}

function withPoint(digits, decimals) {
  if (decimals === 0) return digits;
  const padded = digits.padStart(decimals + 1, "0");
  return `${padded.slice(0, -decimals)}.${padded.slice(-decimals)}`;
}

function withoutTrailingZeros(text) {
  return text.includes(".") ? text.replace(/\.?0*$/, "") : text;
}

// As "%.*f".
function fixedNotation(magnitude, decimals) {
  return withPoint(scaledDigits(magnitude, decimals), decimals);
}

// As "%.*g". Only a tie after nines could change the exponent, and both rules round that up.
function generalNotation(magnitude, count) {
  const exponent = Number(magnitude.toExponential(count - 1).split("e")[1]);
  const decimals = count - 1 - exponent, digits = scaledDigits(magnitude, decimals);
  if (exponent >= -4 && exponent < count) return withoutTrailingZeros(withPoint(digits, decimals));
  const suffix = (exponent < 0 ? "e-" : "e+") + String(Math.abs(exponent)).padStart(2, "0");
  return withoutTrailingZeros(withPoint(digits, count - 1)) + suffix;
}

function formatFloat(x, notation, precision) {
  if (Number.isNaN(x)) return "nan";
  const sign = x < 0 || Object.is(x, -0) ? "-" : "";
  if (!Number.isFinite(x)) return `${sign}inf`;
  return sign + notation(Math.abs(x), Math.min(precision, MOST_DECIMALS));
}

function hvm_formatFloat(decimals, x) {
  return formatFloat(x, fixedNotation, Math.max(Number(decimals), 0));
}

function hvm_significantFloat(count, x) {
  return formatFloat(x, generalNotation, Math.max(Number(count), 1));
}

// 15 significant digits, or more if it takes more to read back as `x`.
function hvm_stringOfFloat(x) {
  let text = "";
  for (let count = 15; count <= 17; count++) {
    text = hvm_significantFloat(count, x);
    if (Number(text) === x) break;
  }
  return /^[-0-9]+$/.test(text) ? `${text}.0` : text;
}
