// What the reader had before them, kept by the tab for Back, Forward and reload. A new visit starts afresh, and so
// does a file that now holds another trace or profile.
const MEMORY = `cspbench ${location.pathname} ${document.body.dataset.digest}`;

function remember(view) {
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
