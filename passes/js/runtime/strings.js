// strings.js: strings of bytes, held one byte to a code unit, and the checks that arrays share.
/* global TextEncoder, fail */

function failIndex(kind, length, index) {
  fail(`index ${index} is outside ${kind} of length ${length}`);
}

// Gives a number, however large the Int.
function checkedLength(kind, length) {
  if (length < 0) fail(`${kind} cannot have length ${length}`);
  return Number(length);
}

function checkSlice(kind, length, start, count) {
  if (start < 0 || count < 0 || start > length || count > length - start)
    fail(`${count} items from index ${start} are outside ${kind} of length ${length}`);
}

function helium_indexStr(string, index) {
  if (index < 0 || index >= string.length) failIndex("a string", string.length, index);
  return string.charCodeAt(index);
}

function helium_stringGet(index, string) {
  return helium_indexStr(string, index);
}

function helium_appendStr(left, right) {
  return left + right;
}

function hvm_emptyStr() {
  return "";
}

function hvm_pushStr(string, byte) {
  return string + String.fromCharCode(byte);
}

// JavaScript's own changes of case would touch bytes above 127 too.

function hvm_lowerStr(string) {
  return string.replace(/[A-Z]+/g, letters => letters.toLowerCase());
}

function hvm_upperStr(string) {
  return string.replace(/[a-z]+/g, letters => letters.toUpperCase());
}

function helium_substringStr(string, start, count) {
  checkSlice("a string", string.length, start, count);
  return string.slice(start, start + count);
}

function helium_rawCompareStr(left, right) {
  return left === right ? 0 : left < right ? -1 : 1;
}

// An engine's `indexOf` may take the product of the lengths, which matters only for a long part.
const LONGEST_SHORT_PART = 32;

// The search of Knuth, Morris and Pratt. `borders[i]` is the length of the longest proper prefix of
// `part` that ends at its index i.
function searchForLongPart(text, part, start) {
  const borders = new Int32Array(part.length);
  const extend = (matched, byte) => {
    while (matched > 0 && part.charCodeAt(matched) !== byte) matched = borders[matched - 1];
    return part.charCodeAt(matched) === byte ? matched + 1 : 0;
  };
  for (let i = 1; i < part.length; i++) borders[i] = extend(borders[i - 1], part.charCodeAt(i));
  for (let i = start, matched = 0; i < text.length; i++) {
    matched = extend(matched, text.charCodeAt(i));
    if (matched === part.length) return i + 1 - matched;
  }
  return -1;
}

function hvm_searchStr(text, part, start) {
  if (start < 0 || start > text.length - part.length) return -1;
  if (part.length > LONGEST_SHORT_PART) return searchForLongPart(text, part, start);
  return text.indexOf(part, start);
}

function helium_stringRepeat(length, byte) {
  return String.fromCharCode(byte).repeat(checkedLength("a string", length));
}

function bufferOfBytes(bytes) {
  return new Uint8Array(bytes.length).map((_, index) => bytes.charCodeAt(index));
}

// The UTF-8 of JavaScript's own text.
function bytesOfText(text) {
  let bytes = "";
  for (const byte of new TextEncoder().encode(text)) bytes += String.fromCharCode(byte);
  return bytes;
}
