// compare.js: the structural order on two values of one type, as in vm/primitives/compare.c.

const UNORDERED = 2;

// Integers, tags, strings or floats. NaN equals itself and is below every other float.
function compareScalars(x, y) {
  if (x === y) return 0;
  if (x < y) return -1;
  if (x > y) return 1;
  return Number(Number.isNaN(y)) - Number(Number.isNaN(x));
}

// Compares all but the fields, which it pushes in pairs, with the first on top.
function compareHeads(left, right, unvisited) {
  if (typeof left !== "object")
    return compareScalars(left, typeof right === "object" ? right.t : right);
  if (typeof right !== "object") return compareScalars(left.t, right);
  if (left.t === undefined) return UNORDERED;
  if (left.t !== right.t) return compareScalars(left.t, right.t);
  if (left._2 !== undefined) {
    const leftValues = Object.values(left), rightValues = Object.values(right); // `t` is first
    for (let i = leftValues.length - 1; i > 2; i--) unvisited.push(rightValues[i], leftValues[i]);
  }
  if (left._1 !== undefined) unvisited.push(right._1, left._1);
  if (left._0 !== undefined) unvisited.push(right._0, left._0);
  return 0;
}

function compareStructures(left, right) {
  const unvisited = [];
  let order = compareHeads(left, right, unvisited);
  while (order === 0 && unvisited.length > 0)
    order = compareHeads(unvisited.pop(), unvisited.pop(), unvisited);
  return order;
}

// Gives -1, 0 or 1; or UNORDERED if it reaches a function before any difference.
function hvm_compare(left, right) {
  const areScalars = typeof left !== "object" && typeof right !== "object";
  return areScalars ? compareScalars(left, right) : compareStructures(left, right);
}
