// Positions run from 0 to 1, as in the printed plots; -1 means that a run has no point.
const data = JSON.parse(document.getElementById("data").textContent);
const [section, plot, tip, across, up, measure] = ["scatter", "plot", "tip", "across", "up", "measure"].map((id) =>
  document.getElementById(id),
);
const REACH = 14; // of the pointer, in the plot's units
const toX = (position) => 70 + 520 * position;
const toY = (position) => 530 - 520 * position;

function draw(parent, tag, attributes, text) {
  const element = parent.appendChild(document.createElementNS(plot.namespaceURI, tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== undefined) element.textContent = text;
  return element;
}

function marker(series) {
  return { d: series.outline, stroke: series.colour, fill: series.fill };
}

function drawAxes(scale) {
  const cross = (at, look) => draw(plot, "path", { d: `M${toX(at)} 10v520M70 ${toY(at)}h520`, ...look });
  for (const [at, name] of scale.ticks) {
    cross(at, { stroke: "#e6e6e6" });
    draw(plot, "text", { x: toX(at), y: 548, "text-anchor": "middle" }, name);
    draw(plot, "text", { x: 64, y: toY(at) + 4, "text-anchor": "end" }, name);
  }
  for (const at of scale.fences) cross(at, { stroke: "#777", "stroke-dasharray": "2 3" });
  draw(plot, "path", { d: "M70 530v-520h520v520h-520l520 -520", stroke: "#555", fill: "none" });
  const title = (choice, transform) =>
    draw(plot, "text", { transform, "text-anchor": "middle" }, `${data.solvers[choice.selectedIndex]}: ${scale.unit}`);
  title(across, "translate(330 578)");
  title(up, "translate(14 270) rotate(-90)");
}

const columns = () => [across.selectedIndex, up.selectedIndex];

// 0 if the solver on the horizontal axis is better, 1 if the other is, 2 for a tie, and 3 if limits leave it open.
function winner(scale, row) {
  const [x, y] = columns().map((column) => scale.values[column][row]);
  const [isXCut, isYCut] = columns().map((column) => data.limits[column][row] !== "");
  if (isXCut && isYCut) return 3;
  if (isYCut) return y < 0 || x < y ? 0 : 3;
  if (isXCut) return x < 0 || y < x ? 1 : 3;
  return Math.abs(x - y) <= Math.max(scale.noise.floor, scale.noise.relative * Math.min(x, y)) ? 2 : Number(x > y);
}

function description(row) {
  const figures = columns().map((column) => {
    const [text, limit] = [data.measures[measure.value].texts[column][row], data.limits[column][row]];
    return `${data.solvers[column]}: ${text && limit ? `${limit} at ${text}` : text || limit}`;
  });
  return [data.instances[row], ...figures].join("\n");
}

// The ranges of the seeds, and the arrows of counts that are only bounds.
function drawStrokes(scale, { row, x, y, series }) {
  const [first, second] = columns();
  let d = "";
  if (scale.ranges) {
    const [least, most] = scale.ranges;
    if (least[first][row] >= 0) d += `M${toX(least[first][row])} ${y}H${toX(most[first][row])}`;
    if (least[second][row] >= 0) d += `M${x} ${toY(least[second][row])}V${toY(most[second][row])}`;
    if (d) draw(plot, "path", { d, stroke: series.colour, opacity: 0.45, class: "range" });
  }
  const isBound = (column) => data.limits[column][row] && scale.values[column][row] >= 0;
  d = (isBound(first) ? `M${x + 5} ${y}h13m-4 -3l4 3l-4 3` : "") + (isBound(second) ? `M${x} ${y - 5}v-13m-3 4l3 -4l3 4` : "");
  if (d) draw(plot, "path", { d, stroke: series.colour, fill: "none", class: "bound" });
}

let points = []; // from left to right, which is the order of the keys

function redraw() {
  const scale = data.measures[measure.value];
  const [xs, ys] = columns().map((column) => scale.positions[column]);
  const wins = [0, 0, 0, 0];
  plot.replaceChildren();
  nameIt(undefined);
  drawAxes(scale);
  points = data.series
    .filter((series) => series.box.checked)
    .flatMap((series) => series.rows.map((row) => ({ row, series, x: toX(xs[row]), y: toY(ys[row]) })))
    .filter(({ row }) => xs[row] >= 0 && ys[row] >= 0)
    .sort((a, b) => a.x - b.x || b.y - a.y);
  for (const point of points) drawStrokes(scale, point);
  for (const point of points) {
    const { row, x, y, series } = point;
    const control = { tabindex: 0, role: "link", "aria-label": description(row), "data-row": row };
    point.element = draw(plot, "path", { ...marker(series), ...control, transform: `translate(${x} ${y})`, class: "point" });
    wins[winner(scale, row)] += 1;
  }
  const [first, second] = columns().map((column) => data.solvers[column]);
  document.getElementById("score").textContent =
    `${first} is better on ${wins[0]}, ${second} on ${wins[1]}; they tie on ${wins[2]}.` +
    (wins[3] ? ` Limits leave ${wins[3]} open.` : "");
}

function nearest(event) {
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(plot.getScreenCTM().inverse());
  let [best, least] = [undefined, REACH];
  for (const point of points) {
    const distance = Math.hypot(point.x - x, point.y - y);
    if (distance < least) [best, least] = [point, distance];
  }
  return best;
}

function nameIt(point) {
  plot.querySelector(".named")?.classList.remove("named");
  tip.hidden = !point;
  if (!point) return;
  point.element.classList.add("named");
  const covered = points.filter(({ x, y }) => x === point.x && y === point.y).length - 1;
  tip.textContent = description(point.row) + (covered ? `\n${covered} more on this spot: the arrow keys name them` : "");
  const box = point.element.getBoundingClientRect();
  const left = Math.max(0, Math.min(box.right + 10, innerWidth - tip.offsetWidth - 20));
  const top = box.bottom + 10 + tip.offsetHeight < innerHeight ? box.bottom + 10 : box.top - 10 - tip.offsetHeight;
  Object.assign(tip.style, { left: `${left + scrollX}px`, top: `${top + scrollY}px` });
}

function findInTable(point) {
  const filter = document.querySelector("#instances input");
  visit("instances", () => {
    filter.value = data.instances[point.row];
    filter.dispatchEvent(new Event("input"));
  });
  filter.focus({ preventScroll: true });
  nameIt(undefined);
}

const focused = () => points.find((point) => point.element === document.activeElement);
plot.onpointermove = (event) => nameIt(nearest(event) ?? focused());
plot.onpointerleave = () => nameIt(focused());
plot.onclick = (event) => nearest(event) && findInTable(nearest(event));
// On the section, since an SVG element that listens for the focus takes it too.
section.addEventListener("focusin", () => nameIt(focused()));
section.addEventListener("focusout", () => nameIt(undefined));
section.addEventListener("keydown", (event) => {
  const at = points.indexOf(focused());
  if (at < 0 || event.altKey || event.ctrlKey || event.metaKey) return;
  const next = { ArrowRight: at + 1, ArrowUp: at + 1, ArrowLeft: at - 1, ArrowDown: at - 1, Home: 0, End: points.length - 1 };
  if (event.key in next) points[next[event.key]]?.element.focus();
  else if (event.key === "Enter") findInTable(points[at]);
  else if (event.key === "Escape") data.series[0].box.focus();
  else return;
  event.preventDefault();
});

for (const choice of [across, up]) for (const name of data.solvers) add(choice, "option", { textContent: name });
for (const [value, scale] of Object.entries(data.measures)) add(measure, "option", { value, textContent: scale.unit });
for (const series of data.series) {
  const entry = add(document.getElementById("legend"), "label");
  series.box = add(entry, "input", { type: "checkbox", autocomplete: "off" });
  draw(draw(entry, "svg", { viewBox: "-7 -7 14 14" }), "path", marker(series));
  entry.append(series.name);
}
section.onchange = redraw;
remember(
  "scatter",
  () => ({
    pair: columns(),
    measure: measure.value,
    hidden: data.series.map((series) => !series.box.checked),
    focus: focused()?.row,
  }),
  (kept = { pair: data.pair, measure: "cpu", hidden: [] }) => {
    [across.selectedIndex, up.selectedIndex] = kept.pair;
    measure.value = kept.measure;
    data.series.forEach((series, index) => (series.box.checked = !kept.hidden[index]));
    redraw();
    points.find((point) => point.row === kept.focus)?.element.focus({ preventScroll: true });
  },
);
