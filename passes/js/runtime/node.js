// node.js: Node as a host (host.js). All its input and output is synchronous.
/* global Buffer, process, require */

const READ_SIZE = 65536;

// Shares of the heap. The gap between them keeps forced collections rare.
const MOST_LOAD = 0.85, LOAD_TO_COLLECT_AT = 0.9;

function isNode() {
  return typeof process === "object" && Boolean(process.versions && process.versions.node);
}

// An ES module has no `require`, and Node before 20.16 has nothing else.
function nodeModule(name) {
  return process.getBuiltinModule ? process.getBuiltinModule(name) : require(name);
}

// Another process may have made a shared descriptor non-blocking, and Node cannot poll it.
function whenReady(transfer) {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (error.code !== "EAGAIN" && error.code !== "EINTR") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

let largestNewSpace = 0;

// V8's limit includes three semi-spaces, where nothing can stay. At its largest, `new_space` is two
// of them; it shrinks as the heap fills.
function measureHeap() {
  const v8 = nodeModule("v8"), heap = v8.getHeapStatistics();
  const young = v8.getHeapSpaceStatistics().find(space => space.space_name === "new_space");
  largestNewSpace = Math.max(largestNewSpace, young.space_size);
  return {used: heap.used_heap_size, limit: heap.heap_size_limit - 1.5 * largestNewSpace};
}

// What is used includes garbage, so only a collection can tell that the heap is full.
function roomAfter(bytes) {
  const roomBelow = load => {
    const {used, limit} = measureHeap();
    return used + bytes < load * limit ? limit - used - bytes : 0;
  };
  const room = roomBelow(LOAD_TO_COLLECT_AT);
  if (room > 0) return room;
  nodeModule("v8").setFlagsFromString("--expose-gc");
  nodeModule("vm").runInNewContext("gc()");
  return roomBelow(MOST_LOAD);
}

function nodeHost() {
  const fs = nodeModule("fs"), chunk = Buffer.allocUnsafe(READ_SIZE);
  const isTerminal = descriptor =>
    fs.fstatSync(descriptor).isCharacterDevice() && nodeModule("tty").isatty(descriptor);
  const device = descriptor => ({
    isInteractive: isTerminal(descriptor),
    read() {
      const count = whenReady(() => fs.readSync(descriptor, chunk, 0, READ_SIZE, null));
      return chunk.toString("latin1", 0, count);
    },
    write(bytes) {
      const buffer = Buffer.from(bytes, "latin1");
      for (let done = 0; done < buffer.length;)
        done += whenReady(() => fs.writeSync(descriptor, buffer, done));
    },
    close: () => fs.closeSync(descriptor),
  });
  return {
    arguments: process.argv.slice(2),
    environment: process.env,
    standardDevices: [0, 1, 2].map(device),
    fs,
    device,
    roomAfter,
    exit(status) {
      process.exitCode = status;
    },
  };
}
