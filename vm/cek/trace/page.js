// Steps through the trace that page.c writes:
//
//     trace  {entries, isCut, files: [{name, text}]}
//     entry  {kind, text, span?, stack: [layer], resumption: [layer], output?}
//     layer  {kind, name?, span?}; the outermost comes first
//     span   [file, line, column, end line, end column]; columns count code points, from 1
//
// Text reaches the document only as text nodes, so nothing in a program can become markup.
"use strict";

const LOG_REACH = 100; // entries listed on each side of the current one

const MEANINGS = {
  install: "The handler goes on the stack, and its body runs under it.",
  perform: "The operation looks down the stack for its handler.",
  capture: "The stack down to the handler becomes a resumption, and the clause runs outside it.",
  resume: "The resumption goes back on the stack, and its operation gives this value.",
  return: "The body has finished with this value, and its handler leaves the stack.",
  output: "The program writes to standard output.",
  step: "The machine makes one transition.",
  stop: "The program stops.",
};

const byId = (id) => document.getElementById(id);
const trace = JSON.parse(byId("data").textContent);
const fileLines = trace.files.map((file) => file.text.replace(/\n$/, "").split("\n"));

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

function placeOf(span) {
  return span ? `${trace.files[span[0]].name}:${span[1]}:${span[2]}` : "";
}

// The index in the file's text, which counts UTF-16 units.
function offsetOf(file, line, column) {
  const lines = fileLines[file];
  const before = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
  return before + [...(lines[line - 1] || "")].slice(0, column - 1).join("").length;
}

// The file's text before, in and after the span.
function splitAt([file, line, column, endLine, endColumn]) {
  const text = trace.files[file].text;
  const start = offsetOf(file, line, column);
  const end = offsetOf(file, endLine, endColumn);
  return [text.slice(0, start), text.slice(start, end), text.slice(end)];
}

// Scrolls only the panel, and only if the start of `node` is out of sight.
function reveal(node) {
  const panel = node.closest(".scroll");
  const top = node.getBoundingClientRect().top - panel.getBoundingClientRect().top;
  if (top < 0 || top > panel.clientHeight - 40) panel.scrollTop += top - panel.clientHeight / 3;
}

function drawSource(span) {
  const shown = span || [0, 1, 1, 1, 1];
  const [before, inside, after] = splitAt(shown);
  const mark = element("mark", "", inside);
  byId("place").textContent = placeOf(span) || trace.files[0].name;
  byId("gutter").textContent = fileLines[shown[0]].map((_, index) => index + 1).join("\n");
  byId("source").replaceChildren(before, mark, after);
  reveal(mark);
}

function labelOf({ kind, name, span }) {
  if (kind === "handler") return name;
  if (kind === "bottom") return "the program";
  if (kind !== "frame") return `more ${kind}`;
  if (!span) return "awaiting a function to call";
  return `awaiting ${splitAt(span)[1].replace(/\s+/g, " ") || "the top level"}`;
}

function drawStack(id, layers) {
  const boxes = layers.map((layer) =>
    element("div", `layer ${layer.kind}`, element("code", "", labelOf(layer)),
      element("small", "", placeOf(layer.span))));
  byId(id).replaceChildren(...boxes.reverse());
}

function logRow(number, isCurrent) {
  const { kind, text, span } = trace.entries[number - 1];
  const row = element("div", isCurrent ? "row current" : "row", element("small", "number", number),
    element("span", "kind", kind), element("code", "", text), element("small", "", placeOf(span)));
  row.dataset.kind = kind;
  row.addEventListener("click", () => go(number));
  return row;
}

function drawLog(current) {
  const rows = [];
  const last = Math.min(current + LOG_REACH, trace.entries.length);
  for (let number = Math.max(current - LOG_REACH, 1); number <= last; number++) {
    rows.push(logRow(number, number === current));
  }
  byId("log").replaceChildren(...rows);
  reveal(byId("log").querySelector(".current"));
}

function drawOutput(current) {
  const output = byId("output");
  output.textContent = trace.entries.slice(0, current).map((entry) => entry.output || "").join("");
  output.scrollTop = output.scrollHeight;
}

function drawControls(current) {
  byId("slider").value = current;
  byId("counter").textContent = `${current} / ${trace.entries.length}`;
  byId("first").disabled = byId("back").disabled = current <= 1;
  byId("last").disabled = byId("next").disabled = current === trace.entries.length;
}

function draw(current) {
  const entry = trace.entries[current - 1];
  document.body.dataset.kind = byId("kind").textContent = entry.kind;
  byId("text").textContent = entry.text;
  byId("meaning").textContent = MEANINGS[entry.kind];
  byId("held").hidden = entry.resumption.length === 0;
  drawControls(current);
  drawSource(entry.span);
  drawStack("stack", [{ kind: "bottom" }, ...entry.stack]);
  drawStack("resumption", entry.resumption);
  drawLog(current);
  drawOutput(current);
}

// The slider holds the current entry's number, and the address follows it.
function go(number) {
  const current = Math.max(1, Math.min(number, trace.entries.length));
  draw(current);
  history.replaceState(null, "", `#${current}`);
}

function listen() {
  const current = () => byId("slider").valueAsNumber;
  const followAddress = () => go(parseInt(location.hash.slice(1), 10) || 1);
  const keys = { Home: "first", ArrowLeft: "back", ArrowRight: "next", End: "last" };
  byId("first").addEventListener("click", () => go(1));
  byId("back").addEventListener("click", () => go(current() - 1));
  byId("next").addEventListener("click", () => go(current() + 1));
  byId("last").addEventListener("click", () => go(trace.entries.length));
  byId("slider").addEventListener("input", () => go(current()));
  window.addEventListener("hashchange", followAddress);
  document.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    byId(keys[event.key]).click();
  });
  followAddress();
}

function drawEmpty() {
  byId("meaning").textContent = "The program uses no handlers and writes nothing.";
  byId("held").hidden = byId("kind").hidden = byId("slider").disabled = true;
  drawControls(0);
  drawSource();
}

document.title = byId("title").textContent = `Trace of ${trace.files[0].name}`;
byId("slider").max = trace.entries.length;
byId("cut").hidden = !trace.isCut;
if (trace.entries.length > 0) listen();
else drawEmpty();
