// The keys and the buttons. Both step the active solver.
const KEYS = {
  ArrowRight: () => move(active, active.at + 1),
  " ": () => move(active, active.at + 1),
  ArrowLeft: () => move(active, active.at - 1),
  ArrowDown: () => move(active, active.nodes.find((node) => node.end > active.at)?.end ?? Infinity),
  ArrowUp: () => move(active, active.nodes.findLast((node) => node.end < active.at)?.end ?? -1),
  Home: () => move(active, -1),
  End: () => move(active, Infinity),
  s: () => activate(following(active)),
  z: () => zoom(!active.tree.isZoomed),
};

function act(key) {
  const hadFocus = document.activeElement.closest(".panel");
  KEYS[key]();
  // Left behind, the focus would be on a solver that does not step, or on a frame that no longer scrolls.
  if (hadFocus) active.slider.focus({ preventScroll: true });
  if (key === "s" || isMostlyHidden(active.element)) bringIntoView(active.element);
}

// A reader who has scrolled to one part of a tall panel is left there.
function isMostlyHidden(element) {
  const { left, right, top, bottom } = element.getBoundingClientRect();
  const isHidden = (start, end, room) => Math.min(end, room) - Math.max(start, 0) < Math.min(end - start, room) / 2;
  return isHidden(left, right, innerWidth) || isHidden(top, bottom, innerHeight);
}

function bringIntoView(element) {
  const isStacked = getComputedStyle(element.parentElement).display === "block";
  element.scrollIntoView({ block: isStacked ? "start" : "nearest", inline: "nearest" });
}

document.addEventListener("keydown", (event) => {
  const key = event.key in KEYS ? event.key : event.key.toLowerCase();
  const pressesButton = key === " " && event.target.closest("button");
  const scrollsFrame = key.startsWith("Arrow") && event.target.matches(".tree, .domains, .sentence");
  if (!(key in KEYS) || pressesButton || scrollsFrame || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  act(key);
});
for (const button of document.querySelectorAll("[data-key]")) button.addEventListener("click", () => act(button.dataset.key));

for (const panel of panels) {
  panel.slider.addEventListener("input", () => move(panel, panel.slider.valueAsNumber - 1));
  panel.element.addEventListener("focusin", () => activate(panel));
  panel.element.addEventListener("click", () => {
    activate(panel);
    // Only Tab gives the arrows to a frame that scrolls.
    if (document.activeElement.closest(".panel")) panel.slider.focus({ preventScroll: true });
  });
}

// In a narrow window the buttons stay at the top, and must not cover what is scrolled to.
new ResizeObserver(([{ target }]) => {
  document.documentElement.style.setProperty("--buttons", `${target.offsetHeight}px`);
}).observe(document.querySelector("nav"));
