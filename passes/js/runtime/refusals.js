// refusals.js: how a primitive learns, and tells the program, that the system refused it.
//
// Within this library a refusal is thrown. It is a `Refusal`, or an error of Node's `fs`.
/* global fail */

// In the C library's words, which are not Node's.
const REASONS = {
  EACCES: "Permission denied",
  EBADF: "Bad file descriptor",
  EBUSY: "Device or resource busy",
  EDQUOT: "Disk quota exceeded",
  EEXIST: "File exists",
  EFBIG: "File too large",
  EINVAL: "Invalid argument",
  EIO: "Input/output error",
  EISDIR: "Is a directory",
  ELOOP: "Too many levels of symbolic links",
  EMFILE: "Too many open files",
  EMLINK: "Too many links",
  ENAMETOOLONG: "File name too long",
  ENFILE: "Too many open files in system",
  ENODEV: "No such device",
  ENOENT: "No such file or directory",
  ENOMEM: "Cannot allocate memory",
  ENOSPC: "No space left on device",
  ENOTDIR: "Not a directory",
  ENOTEMPTY: "Directory not empty",
  ENXIO: "No such device or address",
  EPERM: "Operation not permitted",
  EPIPE: "Broken pipe",
  EROFS: "Read-only file system",
  ETXTBSY: "Text file busy",
  EXDEV: "Invalid cross-device link",
};

class Refusal {
  constructor(code, reason = REASONS[code] || code) {
    this.code = code;
    this.reason = reason;
  }
}

// Throws any other error on.
function asRefusal(error) {
  if (error instanceof Refusal) return error;
  if (error.syscall === undefined) throw error;
  return new Refusal(error.code);
}

// Runs `request`, and gives its refusal or null.
function refusalOf(request) {
  try {
    request();
    return null;
  } catch (error) {
    return asRefusal(error);
  }
}

function failedOutcome(action, subject, {code, reason}) {
  return {t: 0, _0: {t: 0, _0: action, _1: subject, _2: code, _3: reason}};
}

// Gives an `Either Failure T` (lib/helium/Failure.he). A request without a result gives unit.
function outcomeOf(action, subject, request) {
  try {
    const result = request();
    return {t: 1, _0: result === undefined ? 0 : result};
  } catch (error) {
    return failedOutcome(action, subject, asRefusal(error));
  }
}

// The result in an outcome, for the Prelude, where a failure is fatal.
function resultOrFail(outcome) {
  if (outcome.t === 1) return outcome._0;
  const {_0: action, _1: subject, _3: reason} = outcome._0;
  fail(`cannot ${action} '${subject.split("\0")[0]}': ${reason}`);
}
