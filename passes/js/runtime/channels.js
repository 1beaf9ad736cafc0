// channels.js: a program's open files, as in vm/primitives/channel.h.
//
// Nothing tells when the last reference to a channel goes, so one that is not closed stays open
// until exit, or until it has been read to its end. Its bytes are written before any path is used,
// so that they never arrive after those of a later channel to the same file.
/* global Refusal, Stream, fail, failedOutcome, host, hvm_flush, outcomeOf, refusalOf, reportLoss,
   resultOrFail, standardError, standardInput, standardOutput, systemPath, writeTo */

const LARGEST_PRELUDE_READ = 65536;

const openChannels = new Set(); // that hold a descriptor, but for the standard ones
const unflushedChannels = new Set(); // a subset of those

class Channel {
  constructor(name, stream) {
    this.name = name;
    this.stream = stream; // null once closed
    this.writeRefusal = null; // every later write gets it too, so that a gap never goes unseen
    this.isRefusalReported = false;
  }

  openStream() {
    if (this.stream === null) throw new Refusal("EBADF", "the file is closed");
    return this.stream;
  }

  // Gives the refusal, or null. A standard stream stays open underneath.
  releaseDescriptor() {
    return openChannels.delete(this) ? refusalOf(() => this.stream.device.close()) : null;
  }

  // A stream that has ended never asks its device again.
  read(request) {
    const result = request(this.openStream());
    if (this.stream.hasEnded) this.releaseDescriptor();
    return result;
  }

  tryWriting(request) {
    const stream = this.openStream();
    if (this.writeRefusal === null) this.writeRefusal = refusalOf(() => request(stream));
  }

  checkWrites() {
    if (this.writeRefusal === null) return;
    this.isRefusalReported = true;
    throw this.writeRefusal;
  }

  write(bytes) {
    this.tryWriting(stream => writeTo(stream, bytes));
    if (openChannels.has(this)) unflushedChannels.add(this);
    this.checkWrites();
  }

  tryFlushing() {
    unflushedChannels.delete(this);
    this.tryWriting(stream => stream.flush());
  }

  flush() {
    this.tryFlushing();
    this.checkWrites();
  }

  close() {
    if (this.stream === null) return;
    this.tryFlushing();
    const refusal = this.releaseDescriptor();
    this.stream = null;
    this.writeRefusal = this.writeRefusal || refusal;
    this.checkWrites();
  }
}

const inputChannel = new Channel("<stdin>", standardInput);
const outputChannel = new Channel("<stdout>", standardOutput);
const errorChannel = new Channel("<stderr>", standardError);

function flushChannels() {
  for (const channel of unflushedChannels) channel.tryFlushing();
}

function closeForgottenChannels() {
  for (const channel of openChannels) {
    const wasReported = channel.isRefusalReported, refusal = refusalOf(() => channel.close());
    if (refusal && !wasReported)
      reportLoss(`cannot write '${channel.name}', which was left open: ${refusal.reason}`);
  }
}

function openChannel(path, flags) {
  return outcomeOf("open", path, () => {
    const file = systemPath(path), descriptor = host.fs.openSync(file, flags);
    if (host.fs.fstatSync(descriptor).isDirectory()) {
      host.fs.closeSync(descriptor);
      throw new Refusal("EISDIR");
    }
    const channel = new Channel(path, new Stream(host.device(descriptor)));
    openChannels.add(channel);
    return channel;
  });
}

// A prompt is shown before the program waits for the answer.
function readChannel(channel, request) {
  const refusal = channel.stream === standardInput && refusalOf(() => standardOutput.flush());
  if (!refusal) return outcomeOf("read", channel.name, () => channel.read(request));
  outputChannel.writeRefusal = refusal;
  return failedOutcome("write", outputChannel.name, refusal);
}

function hvm_fileOpenIn(path) { return openChannel(path, "r"); }
function hvm_fileOpenOut(path) { return openChannel(path, "w"); }
function hvm_fileOpenAppend(path) { return openChannel(path, "a"); }

function hvm_fileInput(channel, limit) {
  return readChannel(channel, stream => {
    if (limit < 0) throw new Refusal("EINVAL");
    return stream.read(Number(limit));
  });
}

function hvm_fileInputLine(channel) {
  return readChannel(channel, stream => {
    const line = stream.readLine();
    return line === null ? 0 : {t: 1, _0: line};
  });
}

function hvm_fileOutput(channel, bytes) {
  return outcomeOf("write", channel.name, () => channel.write(bytes));
}

function hvm_fileFlush(channel) {
  return outcomeOf("write", channel.name, () => channel.flush());
}

function hvm_fileClose(channel) {
  return outcomeOf("write", channel.name, () => channel.close());
}

function helium_stdin() { return inputChannel; }
function helium_stdout() { return outputChannel; }
function helium_stderr() { return errorChannel; }
function helium_openIn(path) { return resultOrFail(hvm_fileOpenIn(path)); }
function helium_openOut(path) { return resultOrFail(hvm_fileOpenOut(path)); }
function hvm_openAppend(path) { return resultOrFail(hvm_fileOpenAppend(path)); }
function helium_closeIn(channel) { return resultOrFail(hvm_fileClose(channel)); }
function helium_closeOut(channel) { return resultOrFail(hvm_fileClose(channel)); }
function helium_outputString(channel, text) { return resultOrFail(hvm_fileOutput(channel, text)); }

function helium_input(channel, limit) {
  if (limit < 0) fail("cannot read a negative number of bytes");
  if (channel.stream === standardInput) hvm_flush();
  return resultOrFail(hvm_fileInput(channel, Math.min(Number(limit), LARGEST_PRELUDE_READ)));
}
