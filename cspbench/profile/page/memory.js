// The tab keeps what was picked and unfolded, for Back, Forward and reload. A new visit starts afresh, and so does a
// file that now holds another profile.
const MEMORY = `cspbench profile ${location.pathname} ${document.body.dataset.digest}`;
const folds = [...document.querySelectorAll("details")];

function remember() {
  const view = { picked: readers.map((each) => each.picked), open: folds.map((each) => each.open) };
  try {
    sessionStorage.setItem(MEMORY, JSON.stringify(view));
  } catch {
    // A browser may refuse storage, and the page works without it.
  }
}

function recalled() {
  if (performance.getEntriesByType("navigation")[0]?.type === "navigate") return null;
  try {
    return JSON.parse(sessionStorage.getItem(MEMORY));
  } catch {
    return null;
  }
}

const view = recalled();
view?.picked.forEach((number, at) => readers[at]?.pick(number));
folds.forEach((fold, at) => (fold.open = view?.open[at]));
window.addEventListener("pagehide", remember);
