// paths.js: files by name. Every primitive here gives an outcome (refusals.js).
/* global Buffer, Refusal, flushChannels, host, listOf, outcomeOf, process, refusalOf */

// As `Kind` in lib/helium/File.he.
const KIND_MISSING = 0, KIND_REGULAR = 1, KIND_DIRECTORY = 2, KIND_LINK = 3, KIND_SPECIAL = 4;

// A program's string as a path for `host.fs`, which exists if this returns.
function systemPath(path) {
  if (host.fs === null) throw new Refusal("ENOSYS", "a page has no files");
  if (path.includes("\0")) throw new Refusal("EINVAL", "the path holds a NUL byte");
  flushChannels();
  return Buffer.from(path, "latin1");
}

function pathOutcome(action, path, request) {
  return outcomeOf(action, path, () => request(systemPath(path), host.fs));
}

// Runs `request`, and gives false if it was refused with one of `codes`.
function succeedsBarring(codes, request) {
  const refusal = refusalOf(request);
  if (refusal && !codes.includes(refusal.code)) throw refusal;
  return !refusal;
}

function kindOf(status) {
  if (status.isFile()) return KIND_REGULAR;
  if (status.isDirectory()) return KIND_DIRECTORY;
  return status.isSymbolicLink() ? KIND_LINK : KIND_SPECIAL;
}

function hvm_fileKind(path, followsLinks) {
  return pathOutcome("examine", path, (file, fs) => {
    let kind = KIND_MISSING;
    succeedsBarring(["ENOENT", "ENOTDIR"], () => {
      kind = kindOf(followsLinks ? fs.statSync(file) : fs.lstatSync(file));
    });
    return kind;
  });
}

function hvm_listDirectory(path) {
  return pathOutcome("list", path, (file, fs) => listOf(fs.readdirSync(file, "latin1").sort()));
}

function hvm_makeDirectory(path) {
  return pathOutcome("make", path, (file, fs) => fs.mkdirSync(file));
}

function hvm_fileRemove(path) {
  return pathOutcome("remove", path, (file, fs) =>
    fs.lstatSync(file).isDirectory() ? fs.rmdirSync(file) : fs.unlinkSync(file));
}

function hvm_fileRename(from, to) {
  return pathOutcome("rename", from, (file, fs) => fs.renameSync(file, systemPath(to)));
}

// The rest follows support/replace_file.c.

// A pipe or a terminal has nothing to sync, and some file systems cannot sync a directory.
function syncDescriptor(descriptor) {
  succeedsBarring(["EINVAL"], () => host.fs.fsyncSync(descriptor));
}

function writeAndClose(descriptor, bytes, isSynced) {
  const device = host.device(descriptor);
  try {
    device.write(bytes);
    if (isSynced) syncDescriptor(descriptor);
  } finally {
    device.close();
  }
}

function directoryOf(path) {
  return path.slice(0, path.lastIndexOf("/") + 1);
}

// A directory that may be written but not read cannot be opened, and so is left to the system.
function syncDirectoryOf(path) {
  succeedsBarring(["EACCES"], () =>
    writeAndClose(host.fs.openSync(systemPath(`${directoryOf(path)}.`), "r"), "", true));
}

// The name does not extend the target's, which may be as long as a name can be.
function createBeside(target, mode) {
  for (let attempt = 0; ; attempt++) {
    const temporary = systemPath(`${directoryOf(target)}.hvm-${process.pid}-${attempt}.tmp`);
    try {
      return {temporary, descriptor: host.fs.openSync(temporary, "wx", mode)};
    } catch (error) {
      if (error.code !== "EEXIST") throw error;
    }
  }
}

// As far as the process is allowed to. A group that cannot be kept passes no rights to another.
function inheritAccess(descriptor, old) {
  const hasGroup =
    [old.uid, -1].some(owner => !refusalOf(() => host.fs.fchownSync(descriptor, owner, old.gid)));
  refusalOf(() => host.fs.fchmodSync(descriptor, old.mode & (hasGroup ? 0o777 : 0o707)));
}

// `old` is null if there is no file yet.
function writeAndRename(target, old, bytes, isSynced) {
  const {temporary, descriptor} = createBeside(target, old ? 0o600 : 0o666);
  try {
    if (old) inheritAccess(descriptor, old);
    writeAndClose(descriptor, bytes, isSynced);
    host.fs.renameSync(temporary, systemPath(target));
  } catch (error) {
    refusalOf(() => host.fs.unlinkSync(temporary));
    throw error;
  }
  if (isSynced) syncDirectoryOf(target);
}

function isStandardOutput(status) {
  return [1, 2].map(descriptor => host.fs.fstatSync(descriptor))
    .some(other => other.dev === status.dev && other.ino === status.ino);
}

function replaceFile(path, bytes, isSynced) {
  return pathOutcome("write", path, (file, fs) => {
    // The directory's permission would suffice to replace a read-only file.
    const exists = succeedsBarring(["ENOENT"], () => fs.accessSync(file, fs.constants.W_OK));
    const old = exists ? fs.statSync(file) : null;
    if (exists && old.isFile() && !isStandardOutput(old))
      writeAndRename(fs.realpathSync.native(file, "latin1"), old, bytes, isSynced);
    else if (succeedsBarring(["ENOENT"], () => fs.lstatSync(file)))
      writeAndClose(fs.openSync(file, "w"), bytes, isSynced);
    else
      writeAndRename(path, null, bytes, isSynced);
  });
}

function hvm_fileReplace(path, bytes) { return replaceFile(path, bytes, false); }
function hvm_fileReplaceSynced(path, bytes) { return replaceFile(path, bytes, true); }
