// node.js: Node as a host (host.js). All its input and output is synchronous.
/* global Buffer, process, require */

const READ_SIZE = 65536;
const ECHO_MILLISECONDS = 50; // within which a second signal counts as the first

// Shares of the heap. The gap between them keeps forced collections rare.
const MOST_LOAD = 0.85, LOAD_TO_COLLECT_AT = 0.9;

function isNode() {
  return typeof process === "object" && Boolean(process.versions && process.versions.node);
}

let nodeModule = null; // gives one of Node's own modules, once the host has started

// An ES module has no `require`, and Node before 20.16 can then give one only asynchronously.
function startNode(main) {
  nodeModule = process.getBuiltinModule || (typeof require === "function" && require);
  if (nodeModule) return main();
  import("module").then(({createRequire}) => {
    nodeModule = createRequire(process.execPath);
    main();
  });
}

// Node runs no handler of a signal while a program runs, but it can end the program at SIGINT.
// Gives false if it did.
function runUntilInterrupt(program) {
  try {
    const options = {breakOnSigint: true, displayErrors: false};
    nodeModule("vm").runInNewContext("program()", {program}, options);
    return true;
  } catch (error) {
    if (error.code !== "ERR_SCRIPT_EXECUTION_INTERRUPTED") throw error;
    return false;
  }
}

function pause(milliseconds) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

// `timeout` sends its signal twice, and the second must not come while the output is written.
function runUntilLastInterrupt(program) {
  let isFinished = false;
  const isQuiet = runUntilInterrupt(() => {
    isFinished = runUntilInterrupt(program);
    if (!isFinished) pause(ECHO_MILLISECONDS);
  });
  return isFinished && isQuiet;
}

// Another process may have made a shared descriptor non-blocking, and Node cannot poll it. After a
// signal the pause is long, since SIGINT can end a pause but not a read.
function whenReady(transfer) {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (error.code !== "EAGAIN" && error.code !== "EINTR") throw error;
      pause(error.code === "EINTR" ? 1000 : 1);
    }
  }
}

// V8 does not tell this limit apart from the rest. The last option counts.
function oldSpaceOption() {
  const options = [process.env.NODE_OPTIONS, ...process.execArgv].join(" ");
  const last = [...options.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].pop();
  return (last && last[1] * 2 ** 20) || Infinity;
}

let largestNewSpace = 0;

// V8's limit includes three semi-spaces, where nothing can stay. At its largest, `new_space` is two
// of them; it shrinks as the heap fills. A small heap is full before it has grown.
function measureHeap() {
  const v8 = nodeModule("v8"), heap = v8.getHeapStatistics();
  const young = v8.getHeapSpaceStatistics().find(space => space.space_name === "new_space");
  largestNewSpace = Math.max(largestNewSpace, young.space_size);
  const limit = Math.min(heap.heap_size_limit - 1.5 * largestNewSpace, oldSpaceOption());
  return {used: heap.used_heap_size, limit};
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

function isTerminal(descriptor) {
  return nodeModule("fs").fstatSync(descriptor).isCharacterDevice() &&
    nodeModule("tty").isatty(descriptor);
}

function nodeHost() {
  const chunk = Buffer.allocUnsafe(READ_SIZE);
  let fs = null, isInterrupted = false;
  const device = descriptor => ({
    isInteractive: fs !== null && isTerminal(descriptor),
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
  const standardDevices = [0, 1, 2].map(device);
  return {
    arguments: process.argv.slice(2),
    environment: process.env,
    standardDevices,
    get fs() { return fs; },
    device,
    roomAfter,
    fillRandomly: array => nodeModule("crypto").randomFillSync(array),
    start: main => startNode(() => {
      fs = nodeModule("fs");
      standardDevices[1].isInteractive = isTerminal(1);
      main();
    }),
    run(program) {
      isInterrupted = !runUntilLastInterrupt(program);
    },
    exit(status) {
      process.exitCode = status;
      if (isInterrupted) process.kill(process.pid, "SIGINT");
    },
  };
}
