// keys.js: what lets a library keep state in immutable values, as in vm/primitives/keys.c.

function hvm_newRing() {
  return {keyCount: 0};
}

function hvm_newKey(ring) {
  return {ring, number: ring.keyCount++};
}

function hvm_keyNumber(ring, key) {
  return key.ring === ring ? key.number : -1;
}

// JavaScript tells of collected objects only between tasks, and a program is a single task.
function hvm_takeDroppedKey() {
  return -1;
}

function hvm_recycleDroppedKey() {
  return -1;
}

let keptValue = 0;

function hvm_exchangeKept(value) {
  const old = keptValue;
  keptValue = value;
  return old;
}
