// bundles.js: lets a capture and a resume pass many handlers as one.
//
// A capture that would cross many frames (control.js) first folds them into a balanced tree. Each
// node is a bundle: an instance whose frame stands for a few `members`, and which has all of their
// clauses. Members never change, so later captures and every shot share them, state and all.
//
// An instance is either loose or hidden in one bundle:
//
//     loose     each of its frames in the continuation is on the stack itself
//     hidden    each is a member of a frame of `instance.bundle`; its `frame` and `state` are null
//
// So whatever needs a hidden instance exposes it first, by breaking the bundles around it. Their
// frames on the stack are unfolded at once, and those in resumptions when they are resumed. That
// costs the length of one path in the tree, and leaves the rest folded.
//
// An instance that keeps being exposed stays loose for good, since copying its frame is cheaper.
// That is one in steady use, or one that a copy of a resumption hides while another has it loose.
/* global top:writable, emptyInstance, pushCopy, reinstall */

const MOST_LOOSE_FRAMES = 16;
const BUNDLE_WIDTH = 4;
const MOST_EXPOSURES = 4;
const MOST_SHARE = 0.6; // of the handlers in a bundle, for one member

// Hiding one frame of an instance that has others would leave it neither loose nor hidden.
function canFold(frame) {
  const {instance, shadowed} = frame;
  return instance.frame === frame && shadowed === null && instance.exposures < MOST_EXPOSURES;
}

function weightOf(frame) {
  return frame.members === null ? 1 : frame.instance.weight;
}

// Folding these again and again, as a stack grows, would make a list instead of a tree.
function isLopsided(frame) {
  return frame.members !== null &&
    frame.members.some(member => weightOf(member) > MOST_SHARE * weightOf(frame));
}

function foldFramesInside(target) {
  let crossed = 0;
  for (let frame = top; frame !== target; frame = frame.parent) crossed++;
  if (crossed <= MOST_LOOSE_FRAMES) return;
  for (let frame = top; frame !== target; frame = frame.parent)
    while (isLopsided(frame)) breakBundle(frame.instance);
  for (let frame = top; frame !== target; frame = frame.parent) {
    let count = 0;
    for (let next = frame; next !== target && canFold(next); next = next.parent) count++;
    if (count >= BUNDLE_WIDTH) fold(frame, count);
  }
}

// Turns `frame` into a tree of itself and the frames outside it, `count` in all.
function fold(frame, count) {
  const bundle = emptyInstance();
  const members = []; // innermost first
  let next = frame;
  while (count > 0) {
    const share = Math.ceil(count / (BUNDLE_WIDTH - members.length));
    if (share > 1) fold(next, share);
    members.push({instance: next.instance, k: next.k, state: next.state, members: next.members});
    bundle.weight += weightOf(next);
    hide(next.instance, bundle);
    next = next.parent;
    count -= share;
  }
  frame.instance = bundle;
  frame.k = frame.state = null;
  frame.members = members;
  frame.parent = next;
  bundle.frame = frame;
}

function hide(instance, bundle) {
  instance.frame = instance.state = null;
  instance.bundle = bundle;
  bundle.clauses = unionOfClauses(bundle.clauses, instance.clauses);
}

// A search only asks whether there is a clause, so one of the lists will often serve.
function unionOfClauses(a, b) {
  if (a === b || a.length === 0) return b;
  if (b.every((clause, i) => !clause || a[i])) return a;
  return (a.length < b.length ? b : a).map((_, i) => a[i] || b[i]);
}

function expose(instance) {
  const path = [];
  for (let bundle = instance.bundle; bundle !== null; bundle = bundle.bundle) path.push(bundle);
  while (path.length > 0) breakBundle(path.pop());
  instance.bundle = null;
  instance.exposures++;
  return instance;
}

// The bundle must be loose. Going from the outside in keeps its members' frames in order.
function breakBundle(bundle) {
  const frames = [];
  for (let frame = bundle.frame; frame !== null; frame = frame.shadowed) frames.push(frame);
  bundle.frame = null;
  bundle.isBroken = true;
  while (frames.length > 0) unfold(frames.pop());
}

// The frame itself becomes the innermost member, since others point to it.
function unfold(frame) {
  const realTop = top;
  top = frame.parent;
  for (let i = frame.members.length - 1; i >= 0; i--) {
    const member = frame.members[i];
    member.instance.bundle = null;
    pushCopy(member, member.k);
  }
  frame.instance = top.instance;
  frame.k = top.k;
  frame.state = top.state;
  frame.members = top.members;
  frame.parent = top.parent;
  frame.shadowed = top.shadowed;
  frame.instance.frame = frame;
  top = realTop;
}

// A bundle that was broken after its capture is replaced by its members, and so on down.
function reinstallBundle(frame) {
  const waiting = [frame];
  while (waiting.length > 0) {
    const next = waiting.pop();
    if (next.members !== null && next.instance.isBroken) waiting.push(...next.members);
    else reinstall(next, next.k);
  }
}
