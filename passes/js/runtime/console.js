// console.js: the Prelude's printing and reading on the standard streams, where a failure is fatal.
/* global END_OF_INPUT, asRefusal, fail, standardInput, standardOutput, stopForClosedPipe,
   wrapInt */

function orFail(action, request) {
  try {
    return request();
  } catch (error) {
    const {code, reason} = asRefusal(error);
    if (code === "EPIPE") stopForClosedPipe();
    fail(`cannot ${action}: ${reason}`);
  }
}

function helium_printStr(bytes) {
  orFail("write", () => standardOutput.write(bytes));
  return 0;
}

function helium_printInt(a) {
  return helium_printStr(`${a}\n`);
}

function hvm_flush() {
  orFail("write", () => standardOutput.flush());
  return 0;
}

function helium_readLine() {
  hvm_flush();
  return orFail("read", () => standardInput.readLine()) || "";
}

const SPACE = /[ \t-\r]/;

// Also takes the rest of the line if that is blank, so that a `readLine` can follow.
function scanInt(input) {
  input.skipByteOrderMark();
  input.readWhile(SPACE);
  if (input.peek() === END_OF_INPUT) fail("readInt: the input has ended");
  const sign = /[-+]/.test(input.peek()) ? input.read(1) : "";
  const digits = input.readWhile(/[0-9]/), value = BigInt(`${sign}0${digits}`);
  if (BigInt.asIntN(63, value) !== value) fail("readInt: the integer does not fit in 63 bits");
  if (digits === "" || (input.peek() !== END_OF_INPUT && !SPACE.test(input.peek())))
    fail("readInt: the input is not an integer");
  input.readWhile(/[ \t\r]/);
  if (input.peek() === "\n") input.read(1);
  return wrapInt(value);
}

function helium_readInt() {
  hvm_flush();
  return orFail("read", () => scanInt(standardInput));
}
