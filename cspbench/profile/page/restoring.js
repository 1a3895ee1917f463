// What was picked and unfolded comes back with the page.
const folds = [...document.querySelectorAll("details")];
const view = recalled();
view?.picked.forEach((number, at) => readers[at]?.pick(number));
folds.forEach((fold, at) => (fold.open = view?.open[at]));
window.addEventListener("pagehide", () =>
  remember({ picked: readers.map((each) => each.picked), open: folds.map((each) => each.open) }),
);
