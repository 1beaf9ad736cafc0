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

function helium_substringStr(string, start, count) {
  checkSlice("a string", string.length, start, count);
  return string.slice(start, start + count);
}

function helium_rawCompareStr(left, right) {
  return left === right ? 0 : left < right ? -1 : 1;
}

function helium_stringRepeat(length, byte) {
  return String.fromCharCode(byte).repeat(checkedLength("a string", length));
}

// The UTF-8 of JavaScript's own text.
function bytesOfText(text) {
  let bytes = "";
  for (const byte of new TextEncoder().encode(text)) bytes += String.fromCharCode(byte);
  return bytes;
}
