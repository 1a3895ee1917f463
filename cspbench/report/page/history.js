"use strict";

// The controls' state lives in the history entry, so that Back and reload bring the controls and what they show back together.
// A browser's own restoring of controls comes after the script has drawn, so it is turned off for each of them.
const stamp = `${document.title} ${document.body.textContent.length}`; // a report that was written anew starts afresh
const parts = new Map();
let saving;

// `read` gives a part's state, and `show` takes that, or undefined for the first one.
function remember(name, read, show) {
  parts.set(name, { read, show });
  show(stored()[name]);
}

function stored() {
  return history.state?.stamp === stamp ? history.state.parts : {};
}

function snapshot() {
  return { stamp, parts: Object.fromEntries([...parts].map(([name, part]) => [name, part.read()])) };
}

function save() {
  clearTimeout(saving);
  history.replaceState(snapshot(), "");
}

// Some browsers limit how often the history may be written, so typing waits for a pause.
function saveSoon() {
  clearTimeout(saving);
  saving = setTimeout(save, 200);
}

// A link to a folded table unfolds it.
function reveal(id) {
  const target = document.getElementById(id);
  target?.closest("details")?.setAttribute("open", "");
  target?.scrollIntoView();
}

// As a link would, so that Back returns to where the reader was.
function visit(id, change) {
  save();
  history.pushState(null, "", `#${id}`);
  change();
  reveal(id);
  save();
}

const folds = [...document.querySelectorAll("details")];
remember(
  "folds",
  () => folds.map((fold) => fold.open),
  (open = []) => folds.forEach((fold, index) => (fold.open = open[index] ?? false)),
);
for (const fold of folds) fold.addEventListener("toggle", saveSoon);
addEventListener("click", (event) => event.target.closest("a") && save(), true);
addEventListener("change", save);
addEventListener("popstate", (event) => {
  clearTimeout(saving);
  if (event.state) {
    for (const [name, part] of parts) part.show(stored()[name]);
  } else {
    reveal(location.hash.slice(1));
    save();
  }
});
if (location.hash && !history.state) addEventListener("DOMContentLoaded", () => reveal(location.hash.slice(1)));
