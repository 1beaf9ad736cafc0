// node.js: Node as a host (host.js). All its input and output is synchronous.
/* global Buffer, process, require */

const READ_SIZE = 65536;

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
    exit(status) {
      process.exitCode = status;
    },
  };
}
