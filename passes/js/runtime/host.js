// host.js: the host that a program runs in, and how it starts and stops there.
//
// A host has `arguments` and an `environment`, as text; three `standardDevices`; `start(main)`,
// which calls `main` once the host is ready; `run(program)`, which Ctrl-C may cut short;
// `exit(status)`; `fillRandomly(array)`; `roomAfter(bytes)`, the bytes of heap that allocating so
// many would leave, or 0 if too few; and Node's `fs` with `device(descriptor)`, or null. A device
// has `read()`, which gives some bytes or "" at the end, `write(bytes)`, `close()` and
// `isInteractive`.
/* global Stream, bytesOfText, closeForgottenChannels, helium_printStr, isNode, nodeHost, pageHost,
   refusalOf, sites */

const STATUS_FATAL = 2, STATUS_RAISED = 3, STATUS_ASSERTION = 4;

const host = isNode() && !globalThis.hvm ? nodeHost() : pageHost(globalThis.hvm || {});
const [standardInput, standardOutput, standardError] =
  host.standardDevices.map(device => new Stream(device));

// Generated code sets this index into `sites` before a primitive that can fail.
let site = 0; // eslint-disable-line prefer-const
let errorIsMidLine = false, hasLostOutput = false;

// Thrown to end the program. `report` is null for a plain exit, and "" for a failure whose message
// the program has given itself.
class Stop {
  constructor(status, report) {
    this.status = status;
    this.report = report;
  }
}

// A reader of standard output that has gone, as `head` does, has had all that it wanted.
function stopForClosedPipe() {
  throw new Stop(STATUS_FATAL, null);
}

function fail(message) {
  if (message.includes("cannot write '<stdout>': Broken pipe")) stopForClosedPipe();
  const position = sites[site] ? `${sites[site]}: ` : "";
  throw new Stop(STATUS_FATAL, `${position}error: ${message}\n`);
}

// Standard error is not buffered.
function writeTo(stream, bytes) {
  stream.write(bytes);
  if (stream !== standardError || bytes === "") return;
  errorIsMidLine = !bytes.endsWith("\n");
  stream.flush();
}

// There is nowhere to say that this failed.
function reportOnNewLine(report) {
  refusalOf(() => writeTo(standardError, errorIsMidLine ? `\n${report}` : report));
}

function reportLoss(message) {
  flushOrReport();
  hasLostOutput = true;
  reportOnNewLine(`error: ${message}\n`);
}

function flushOrReport() {
  const refusal = refusalOf(() => standardOutput.flush());
  if (refusal && refusal.code === "EPIPE") hasLostOutput = true;
  else if (refusal) reportLoss(`cannot write the program's output: ${refusal.reason}`);
}

function runUntilStop(program) {
  try {
    host.run(program);
    return new Stop(0, null);
  } catch (error) {
    if (error instanceof Stop) return error;
    if (!(error instanceof RangeError)) throw error;
    return new Stop(STATUS_FATAL, `error: out of memory: ${bytesOfText(error.message)}\n`);
  }
}

// Even an exception from a page's hook loses nothing that was written.
function runAndExit(program) {
  let stop;
  try {
    stop = runUntilStop(program);
    flushOrReport();
    if (stop.report !== null) reportOnNewLine(stop.report);
  } finally {
    closeForgottenChannels();
    flushOrReport();
  }
  host.exit(hasLostOutput && stop.status === 0 ? STATUS_FATAL : stop.status);
}

function runProgram(program) {
  host.start(() => runAndExit(program));
}

function helium_exit(status) {
  throw new Stop(Number(BigInt.asUintN(8, BigInt(status))), null);
}

function hvm_exitWithBacktrace(status) {
  throw new Stop(status, "");
}

function hvm_fail(message) {
  fail(message);
}

function hvm_runtimeError(message) {
  helium_printStr(`Runtime error raised: ${message}`);
  throw new Stop(STATUS_RAISED, "");
}

function helium_assertFalse(message) {
  flushOrReport();
  refusalOf(() => writeTo(standardError, `Assertion failed: ${message}`));
  throw new Stop(STATUS_ASSERTION, "");
}
