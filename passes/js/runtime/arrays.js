// arrays.js: arrays as values, without reference counts to tell when one may be updated in place.
//
// The versions of an array share one store (Baker's rerooting). The root version owns it, and every
// other is a neighbour with one item changed. An update makes the new version the root, and using
// an older one turns the path to it around. Both count as work. Once the work on a store would
// have paid for a copy, the version in use gets a store of its own. So linear use takes amortised
// constant time, versions used by turns soon part, and an old one keeps few later ones alive.
/* global checkSlice, checkedLength, failIndex, reserve */

const FREE_WORK = 32; // spares small arrays from being copied all the time
const LONGEST_ARRAY = 100000000; // V8 ends the process, rather than throw, not far above this
const LONGEST_DENSE = 1 << 25; // `new Array` makes a hash table of any longer one
const GROWTH_CHECK_PERIOD = 1 << 16;

class ArrayVersion {
  constructor(items, length, work) {
    this.items = items; // null unless this is the root; may be longer than `length`
    this.length = length;
    this.work = work;
    this.neighbour = null; // any other version is this one, but with `item` at `index`
    this.index = 0;
    this.item = null;
  }
}

function arrayOf(items) {
  return new ArrayVersion(items, items.length, 0);
}

function copyOf(items, start, count) {
  reserve(count);
  return items.slice(start, start + count);
}

// Hands the store of `root` to `heir`, which differs from it by having `item` at `index`.
function passStore(root, heir, index, item) {
  const items = root.items;
  root.items = null;
  root.neighbour = heir;
  root.index = index;
  root.item = items[index];
  items[index] = item;
  heir.items = items;
  return heir;
}

function becomeRoot(array, items, work) {
  array.items = items;
  array.work = work;
  array.neighbour = array.item = null;
}

function isWorthCopying(array, work) {
  return work >= array.length + FREE_WORK;
}

// Makes `array` a root, and gives its store.
function reroot(array) {
  const path = [];
  let root = array;
  for (; root.items === null; root = root.neighbour) path.push(root);
  const work = root.work + path.length;
  if (!isWorthCopying(array, work)) {
    for (const heir of path.reverse()) {
      passStore(root, heir, heir.index, heir.item);
      becomeRoot(heir, heir.items, work);
      root = heir;
    }
  } else {
    const items = copyOf(root.items, 0, array.length);
    for (const {index, item} of path.reverse()) if (index < array.length) items[index] = item;
    becomeRoot(array, items, 0);
  }
  return array.items;
}

function itemsOf(array) {
  return array.items !== null ? array.items : reroot(array);
}

// A version of `array` with that length, and with `item` at `index`.
function nextVersion(array, length, index, item) {
  const items = itemsOf(array);
  const root = isWorthCopying(array, array.work) ? arrayOf(copyOf(items, 0, array.length)) : array;
  if (index === root.items.length) root.items.push(item);
  return passStore(root, new ArrayVersion(null, length, root.work + 1), index, item);
}

function checkArrayLength(length) {
  if (length > LONGEST_ARRAY) throw new RangeError("Invalid array length");
}

function hvm_emptyArray() {
  return arrayOf([]);
}

function repeated(length, item) {
  if (length <= LONGEST_DENSE) return new Array(length).fill(item);
  const quarter = repeated(length >> 2, item);
  return quarter.concat(quarter, quarter, quarter, repeated(length & 3, item));
}

function hvm_makeArray(length, item) {
  checkArrayLength(checkedLength("an array", length));
  reserve(length);
  return arrayOf(repeated(length, item));
}

function hvm_lengthArray(array) {
  return array.length;
}

function hvm_getArray(array, index) {
  if (index < 0 || index >= array.length) failIndex("an array", array.length, index);
  return itemsOf(array)[index];
}

function hvm_setArray(array, index, item) {
  if (index < 0 || index >= array.length) failIndex("an array", array.length, index);
  return nextVersion(array, array.length, index, item);
}

// The engine grows a store by half, at moments of its own, so there must always be room for that.
function reserveGrowth(length) {
  if (length % GROWTH_CHECK_PERIOD === 0) reserve(length + length / 2);
}

// The library's one empty array starts most others, and must not keep them alive.
function hvm_pushArray(array, item) {
  if (array.length === 0) return arrayOf([item]);
  checkArrayLength(array.length + 1);
  reserveGrowth(array.length);
  return nextVersion(array, array.length + 1, array.length, item);
}

// A long `back` pays for a copy. Otherwise the items go one at a time, and share the store.
function hvm_appendArray(front, back) {
  checkArrayLength(front.length + back.length);
  const added = copyOf(itemsOf(back), 0, back.length);
  if (back.length <= front.length / 8) return added.reduce(hvm_pushArray, front);
  reserve(front.length + back.length);
  return arrayOf(copyOf(itemsOf(front), 0, front.length).concat(added));
}

// Dropping a few items from the end takes no copy. They go one at a time, so that the longer
// version remembers each, and needs nothing that a copy of the shorter one would lack.
function hvm_sliceArray(array, start, count) {
  checkSlice("an array", array.length, start, count);
  if (start > 0 || array.length - count > count / 8)
    return arrayOf(copyOf(itemsOf(array), start, count));
  let shorter = array;
  for (let last = array.length - 1; last >= count; last--)
    shorter = nextVersion(shorter, last, last, itemsOf(shorter)[last]);
  return shorter;
}
