// What the page gives a compiled program: somewhere to write, and someone to tell when it ends.
/* exported explainMissingProgram */
"use strict";

function showOutput(text, stream) {
  const span = document.createElement("span");
  span.className = stream;
  span.textContent = text; // never read as markup
  document.getElementById("output").append(span);
}

function showStatus(text, hasSucceeded) {
  const status = document.getElementById("status");
  status.textContent = text;
  status.className = hasSucceeded ? "succeeded" : "failed";
}

function explainMissingProgram() {
  showStatus("not built", false);
  showOutput("hvmc --target=js examples/probability.he -o examples/page/program.js\n", "stdout");
}

window.hvm = {
  output: showOutput,
  exit: (status) => showStatus(`exit status ${status}`, status === 0),
};
