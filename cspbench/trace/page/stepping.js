const NARROWEST_PANEL = 352; // these two are as in page.css
const PANEL_GAP = 24;

const typeset = (text) => text.replace(" != ", " ≠ ");

// One solver's trace. `at` is the last step taken, and -1 before the first.
class Panel {
  constructor(element) {
    const data = JSON.parse(element.querySelector("script").textContent);
    const find = (selector) => element.querySelector(selector);
    Object.assign(this, { element, find, slider: find("input"), steps: data.steps, nodes: nodesOf(data), at: -1 });
    this.tree = new Tree(find(".tree"), this.nodes, this.steps, (node) => move(this, node.end));
    this.grid = new Grid(find(".domains"), data, element.matches(":only-child"));
    this.slider.max = this.steps.length;
  }

  get node() {
    return this.nodes[this.steps[this.at]?.node ?? 0];
  }

  show(at) {
    const { steps, find } = this;
    this.at = at = Math.max(-1, Math.min(at, steps.length - 1));
    const branch = branchTo(this.node);
    const step = steps[at] ?? { kind: "", text: "The declared domains", node: 0 };
    Object.assign(find(".sentence"), { className: `sentence ${step.kind}`, textContent: typeset(step.text) });
    this.slider.value = at + 1;
    const place = step.node ? `node ${step.node}` : "the root";
    find(".position").textContent = `step ${at + 1} of ${steps.length}, at ${place}`;
    this.slider.setAttribute("aria-valuetext", find(".position").textContent);
    this.grid.show(branch, at);
    const history = find(".history");
    history.replaceChildren();
    const lines = Math.floor(history.clientHeight / parseFloat(getComputedStyle(history).lineHeight));
    for (const each of steps.slice(Math.max(0, at + 1 - lines), at + 1)) added(history, "li", each.kind, typeset(each.text));
    if (this.tree.branch) this.tree.show(branch, at);
  }
}

const panels = [...document.querySelectorAll(".panel")].map((element) => new Panel(element));
const following = (panel) => panels[(panels.indexOf(panel) + 1) % panels.length];
let active = panels[0];

function rememberView() {
  const places = panels.map(({ at, grid }) => ({ at, row: grid.focus }));
  remember({ places, solver: panels.indexOf(active), isZoomed: active.tree.isZoomed });
}

function activate(panel) {
  active = panel;
  for (const each of panels) {
    each.element.classList.toggle("active", each === panel);
    each.element.ariaCurrent = each === panel;
  }
  rememberView();
}

// The other solvers keep up: each shows the step that cut the latest node off, or else its own node around it.
function move(panel, at) {
  panel.show(at);
  for (let leader = panel; following(leader) !== panel; leader = following(leader)) {
    const { counterpart } = leader.nodes.findLast((node) => node.steps[0] <= leader.at) ?? leader.nodes[0];
    if (counterpart === undefined) break;
    const step = leader.at < 0 ? -1 : counterpart;
    if (step !== following(leader).at) following(leader).show(step);
  }
  activate(panel);
}

// A wide tree gets a wider column, if that makes all of them legible.
function shareWidth() {
  const main = document.querySelector("main");
  const needed = panels.map(({ tree }) => Math.max(NARROWEST_PANEL, Math.ceil(tree.width * SMALLEST_SCALE) + 4));
  const fits = needed.reduce((sum, width) => sum + width + PANEL_GAP, -PANEL_GAP) <= main.clientWidth;
  main.style.gridTemplateColumns = fits ? needed.map((width) => `minmax(${width}px, 1fr)`).join(" ") : "";
}

// Trees side by side have one scale where they can, so that a smaller one looks smaller.
function draw() {
  shareWidth();
  const scales = panels.map(({ tree }) => tree.scaleToFit());
  const common = Math.min(LARGEST_SCALE, Math.max(Math.min(...scales), 0.9));
  const levels = Math.max(1, ...panels.map(({ tree }) => tree.levels));
  for (const panel of panels) {
    panel.tree.draw(common, levels);
    panel.show(panel.at);
  }
}

function zoom(isZoomed) {
  for (const { tree } of panels) tree.isZoomed = isZoomed;
  document.querySelector('[data-key="z"]').setAttribute("aria-pressed", isZoomed);
  draw();
  rememberView();
}

function start({ places = [], solver = 0, isZoomed = false }) {
  // The grids decide how much room the trees have.
  panels.forEach((panel, number) => {
    panel.grid.focus = places[number]?.row ?? 0;
    panel.show(places[number]?.at ?? -1);
  });
  activate(panels[solver]);
  zoom(isZoomed);
}

window.addEventListener("resize", draw);
start(recalled() ?? {});
