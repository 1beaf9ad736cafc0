// process.js: arguments, the environment, clocks and entropy, as in vm/primitives/process.c.
/* global bytesOfText, host, performance, wrapInt */

function listOf(items) {
  return items.reduceRight((tail, head) => ({t: 1, _0: head, _1: tail}), 0);
}

function helium_getArgs() {
  return listOf(host.arguments.map(bytesOfText));
}

function hvm_environment() {
  return listOf(Object.entries(host.environment).map(entry => bytesOfText(entry.join("="))));
}

function hvm_wallClock() {
  return Date.now() / 1000;
}

function hvm_monotonicClock() {
  return performance.now() / 1000;
}

// Draws again from the last, partial run of `bound` numbers, which would favour small results.
function hvm_randomBelow(limit) {
  const bound = limit > 1 ? BigInt(limit) : 1n, bits = new BigUint64Array(1);
  do host.fillRandomly(bits);
  while (bits[0] >= (1n << 64n) / bound * bound);
  return wrapInt(bits[0] % bound);
}
