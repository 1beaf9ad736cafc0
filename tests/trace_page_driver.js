// Appended to a trace page by test_trace.py. It clicks each "#button" and presses each key of its
// `data-actions`, and reports in an <output> what the page showed at first and after each.
"use strict";

function view() {
  const ids = ["counter", "source", "stack", "resumption", "output", "cut"];
  const shown = { mark: document.querySelector("mark").textContent };
  for (const id of ids) {
    const node = document.getElementById(id);
    shown[id] = node.hidden ? "" : node.textContent;
  }
  shown.injected = [...document.querySelectorAll("#injected")].map((node) => node.tagName).join();
  return shown;
}

const views = [view()];
for (const action of JSON.parse(document.currentScript.dataset.actions)) {
  if (action.startsWith("#")) document.querySelector(action).click();
  else document.dispatchEvent(new KeyboardEvent("keydown", { key: action }));
  views.push(view());
}
document.body.appendChild(document.createElement("output")).textContent = JSON.stringify(views);
