// control.js: continuations and handlers.
//
// A continuation is a stack of handler frames, each with the pure frames just outside it, and then
// the pure frames `k` inside the innermost. Generated code passes `k` along; the handlers are here.
//
//     pure frame      {run, next, _0, _1, _2}; never changed, so resumptions share it
//     handler frame   {instance, k, state, members, parent, shadowed}; copied by each resume
//     instance        {clauses, frame, state, ...}; the last two are those of its nearest frame
//
// A frame with `members` stands for many, so that there are few to copy (bundles.js).
/* global reserve, breakBundle, expose, foldFramesInside, reinstallBundle */

// Code in direct style may use this many words of the engine's stack, and code that passes
// continuations this many before it returns to the trampoline. Engines allow 64,000 or more.
const STACK_WORDS = 40000;
const FUEL = 2000;

let fuel = 0;
let nextCode = null;
let nextArguments = null;
let finalValue;
let isDeep = false; // the stack is spent, so even recursion that cannot capture uses the heap

let top = null;
let floor = null; // the frames from here down belong to code outside the running trampoline
let outside = null; // after `capture`: the pure frames around the handler
let pending = null; // the abort that is under way

function pureFrame(run) {
  return {run, next: null, _0: 0, _1: 0, _2: 0};
}

const HALT = pureFrame((frame, value) => {
  finalValue = value;
});

// Ends the pure frames inside a handler, so it is also the empty list of them.
const LEAVE = pureFrame((frame, value) => {
  if ((fuel -= 16) < 0) return bounce(frame.run, frame, value);
  while (top.members !== null) breakBundle(top.instance);
  const k = popHandler().k;
  return k.run(k, value);
});

function bounce(code, ...args) {
  nextCode = code;
  nextArguments = args;
}

// Gives `undefined` if the code aborts to a handler outside.
function trampoline(code, args) {
  const outerFloor = floor;
  const outerFuel = fuel;
  floor = top;
  for (bounce(code, HALT, ...args); nextCode !== null;) {
    const run = nextCode;
    nextCode = null;
    fuel = FUEL;
    reserve(FUEL); // for the pure frames that it may push
    run(...nextArguments);
  }
  const value = finalValue;
  finalValue = nextArguments = undefined;
  floor = outerFloor;
  fuel = outerFuel;
  return value;
}

function runDeep(code, ...args) {
  isDeep = true;
  const value = trampoline(code, args);
  isDeep = false;
  return value;
}

// Passes on what code in direct style gave.
function give(k, value) {
  return value === undefined ? unwind() : k.run(k, value);
}

// Handlers

const NO_CLAUSES = [];

function emptyInstance() {
  return {
    clauses: NO_CLAUSES, frame: null, state: null, bundle: null, exposures: 0,
    weight: 0, isBroken: false, // these two are for bundles
  };
}

function pushHandler(instance, k) {
  top = {instance, k, state: instance.state, members: null, parent: top, shadowed: instance.frame};
  instance.frame = top;
}

function popHandler() {
  const frame = top;
  const {instance, shadowed} = frame;
  instance.frame = shadowed;
  instance.state = shadowed === null ? null : shadowed.state;
  top = frame.parent;
  return frame;
}

function nearestFrame(instance) {
  return instance.frame || expose(instance).frame;
}

function frameWithClause(frame, clause) {
  while (!frame.instance.clauses[clause]) frame = frame.parent;
  return frame.members === null ? frame : memberWithClause(frame, clause);
}

function memberWithClause(frame, clause) {
  while (frame.members !== null) {
    breakBundle(frame.instance);
    while (!frame.instance.clauses[clause]) frame = frame.parent;
  }
  frame.instance.exposures++;
  return frame;
}

function findHandler(clause) {
  return frameWithClause(top, clause).instance;
}

// Gives 0 if the instance also has a nearer frame, since it then holds that one's state.
function findOutside(inner, clause) {
  const frame = frameWithClause(nearestFrame(inner).parent, clause);
  return frame.instance.frame === frame ? frame.instance : 0;
}

// Aborts. Each function in direct style returns `undefined` until the handler is reached.

function beginAbort(code, ...args) {
  pending = {code, args, target: nearestFrame(args[0])};
}

function takeAbort() {
  const abort = pending;
  pending = null;
  return abort;
}

function leaveDirectly(room, value) {
  const frame = popHandler();
  if (value !== undefined || frame !== pending.target) return value;
  const {code, args} = takeAbort();
  return code.direct(room, ...args);
}

function unwind() {
  while (top !== floor) {
    const frame = popHandler();
    if (frame === pending.target) {
      const {code, args} = takeAbort();
      return code.cps(frame.k, ...args);
    }
  }
}

// Resumptions. One holds its handler frames from the outside in, linked through `parent`.

const RESUMPTION = {arity: 1, cps: resume, direct: null};
const NO_HANDLER = emptyInstance();
const HANDLER_FRAME_WORDS = 9;

function capture(instance, k) {
  const target = nearestFrame(instance);
  if (target !== top) foldFramesInside(target);
  let frames = null;
  do {
    const frame = popHandler();
    frame.parent = frames;
    frame.shadowed = null;
    frames = frame;
  } while (frames !== target);
  outside = frames.k;
  frames.k = null;
  return {c: RESUMPTION, k, frames};
}

function pushCopy(frame, k) {
  reserve(HANDLER_FRAME_WORDS);
  frame.instance.state = frame.state === null ? null : frame.state.slice();
  pushHandler(frame.instance, k);
  top.members = frame.members;
}

function reinstall(frame, k) {
  if (frame.instance.bundle !== null) expose(frame.instance);
  pushCopy(frame, k);
}

// A shallow resumption needs a frame only to join its pure frames to the caller's. If the caller
// has none it gets none, which is why a pipe runs in constant space. The frame's instance is new,
// so that it can be folded.
function resume(k, value, resumption) {
  const outermost = resumption.frames;
  if (outermost.instance !== NO_HANDLER) reinstall(outermost, k);
  else if (k !== LEAVE) pushHandler(emptyInstance(), k);
  for (let inner = outermost.parent; inner !== null; inner = inner.parent) {
    if (inner.members === null) reinstall(inner, inner.k);
    else reinstallBundle(inner);
  }
  return resumption.k.run(resumption.k, value);
}

function hvm_detach(resumption) {
  resumption.frames.instance = NO_HANDLER;
  return resumption;
}
