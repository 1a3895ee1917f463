"use strict";

const NODE = 24; // a node's height, and its least width
const GAP = 5;
const LEVEL = 68;
const MARGIN = 20;
const LETTER = 8.4;
const LONGEST_LABEL = 20;
const SMALLEST_SCALE = 0.6; // at which values can be read
const LARGEST_SCALE = 1.8;
const REACH = 24; // in pixels: a click so near a node picks it

function drawn(parent, tag, attributes, text) {
  const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== undefined) element.textContent = text;
  return element;
}

const shortened = (text) => (text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL - 1)}…` : text);

// The nodes, numbered as search made them. Each lists its steps; `end` is the last before search first left it.
function nodesOf({ steps, rows, counterparts }) {
  const nodes = [{ label: "", depth: 0, steps: [], children: [], end: -1 }];
  steps.forEach((step, at) => {
    if (step.kind === "decide") {
      const parent = nodes[step.parent];
      const label = (step.assigns ? "" : "≠") + shortened(step.value);
      nodes.push({ label, variable: rows[step.row].name, parent, depth: parent.depth + 1, steps: [], children: [] });
      parent.children.push(nodes.at(-1));
    }
    const node = nodes[step.node];
    node.steps.push(at);
    if (node !== nodes.at(-1)) return;
    node.end = at;
    if (step.kind === "fail") node.outcome = "failed";
    if (step.kind === "solution") node.outcome = "solved";
  });
  counterparts.forEach(([counterpart, isCutOff], at) => Object.assign(nodes[at], { counterpart, isCutOff }));
  return nodes;
}

function branchTo(node) {
  const branch = [];
  for (; node; node = node.parent) branch.push(node);
  return branch.reverse();
}

// Siblings share one label for their variable, on the stem above them. Only a restart gives them different ones.
function layOut(nodes) {
  for (const node of nodes) {
    if (node.children.some((child) => child.variable !== node.children[0].variable)) {
      for (const child of node.children) child.label = shortened(child.variable) + child.label.replace(/^(?!≠)/, "=");
    } else if (node.children.length) node.stem = shortened(node.children[0].variable);
    node.width = Math.max(NODE, node.label.length * LETTER + 11);
  }
  for (const node of nodes.toReversed()) {
    node.below = node.children.reduce((sum, child) => sum + child.span, 0);
    node.span = Math.max(node.below, node.width + GAP, (node.stem ?? "").length * LETTER + GAP);
  }
  nodes[0].left = 0;
  for (const node of nodes) {
    let left = node.left + (node.span - node.below) / 2;
    for (const child of node.children) [child.left, left] = [left, left + child.span];
  }
  for (const node of nodes.toReversed()) {
    const middle = node.children.length ? (node.children[0].middle + node.children.at(-1).middle) / 2 : -Infinity;
    const half = node.children.length ? Math.max(node.width, (node.stem ?? "").length * LETTER) / 2 : node.span / 2;
    node.middle = Math.min(Math.max(middle, node.left + half), node.left + node.span - half);
  }
}

class Tree {
  constructor(frame, nodes, steps, onPick) {
    Object.assign(this, { frame, nodes, steps, svg: frame.querySelector("svg"), isZoomed: false });
    layOut(nodes);
    this.width = nodes[0].span + 2 * MARGIN;
    this.levels = nodes.reduce((most, node) => Math.max(most, node.depth), 0);
    frame.addEventListener("click", (event) => {
      const picked = this.nodeNear(event);
      if (picked) onPick(picked);
    });
  }

  // Dots overlap and are smaller than a finger, so the nearest wins, whichever is drawn on top.
  nodeNear({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.svg.getScreenCTM().inverse());
    let [nearest, least] = [null, this.size / 2 + REACH / this.scale];
    for (const node of this.nodes) {
      const half = this.isOverview ? 0 : (node.width - NODE) / 2;
      const distance = Math.hypot(Math.max(Math.abs(node.x - x) - half, 0), node.y - y);
      if (distance < least) [nearest, least] = [node, distance];
    }
    return nearest;
  }

  // A tree that is too large to read is first shown whole, as dots; a small one has no such overview.
  draw(largestScale, levels) {
    const { svg, nodes } = this;
    const room = { x: this.frame.offsetWidth - 2, y: this.frame.offsetHeight - 2 };
    const fit = this.scaleToFit();
    const isOverview = fit < SMALLEST_SCALE && !this.isZoomed;
    const scale = isOverview ? 1 : this.isZoomed ? Math.max(1, fit) : Math.min(fit, largestScale);
    const across = isOverview ? Math.min(1, (room.x - 2 * MARGIN) / nodes[0].span) : 1;
    this.level = isOverview ? Math.min(LEVEL, (room.y - 2 * MARGIN) / levels) : LEVEL;
    this.size = isOverview ? Math.max(3, Math.min(NODE * across, this.level / 2, 12)) : NODE;
    Object.assign(this, { scale, isOverview, branch: [], reached: nodes.length });
    const [width, height] = [nodes[0].span * across + 2 * MARGIN, this.levels * this.level + 2 * MARGIN];
    for (const node of nodes) [node.x, node.y] = [MARGIN + node.middle * across, MARGIN + node.depth * this.level];
    svg.replaceChildren();
    svg.classList.toggle("overview", isOverview);
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    Object.assign(svg.style, { width: `${width * scale}px`, height: `${height * scale}px` });
    const shade = nodes.filter((node) => node.isCutOff).map((node) => this.shadeOf(node));
    drawn(svg, "path", { class: "shade", d: shade.join(""), "stroke-width": this.size * 1.3 + 4, "stroke-linejoin": "round" });
    drawn(svg, "path", { class: "edge", d: nodes.slice(1).map((node) => this.edgeTo(node)).join("") });
    this.trail = drawn(svg, "path", { class: "trail" });
    this.drawJumps();
    nodes.forEach((node, number) => this.drawNode(node, number));
    this.cursor = drawn(svg, "rect", { class: "cursor" });
  }

  scaleToFit() {
    const across = (this.frame.offsetWidth - 2) / this.width;
    return Math.min(across, (this.frame.offsetHeight - 2) / (this.levels * LEVEL + 2 * MARGIN));
  }

  edgeTo({ parent, x, y }) {
    return `M${parent.x} ${parent.y}V${y - this.level * 0.32}H${x}V${y}`;
  }

  shadeOf(node) {
    const half = this.isOverview ? 0 : (node.width - NODE) / 2;
    return `${node.parent.isCutOff ? this.edgeTo(node) : ""}M${node.x - half} ${node.y}h${2 * half}`;
  }

  boxOf(node, extra) {
    const [width, height] = [(this.isOverview ? this.size : node.width) + 2 * extra, this.size + 2 * extra];
    const rx = node.outcome === "failed" ? height / 8 : height / 2;
    return { x: node.x - width / 2, y: node.y - height / 2, width, height, rx };
  }

  drawNode(node, number) {
    const { x, y } = node;
    if (node.stem && !this.isOverview) drawn(this.svg, "text", { class: "variable", x, y: y + 29 }, node.stem);
    const kinds = ["node", node.outcome ?? "", node.isCutOff ? "cut" : ""];
    node.element = drawn(this.svg, "g", { class: kinds.join(" "), "data-node": number });
    drawn(node.element, "rect", this.boxOf(node, 0));
    if (!this.isOverview) drawn(node.element, "text", { x, y }, node.label);
  }

  // An arrow from where search was stuck to the assignment that it gives up.
  drawJumps() {
    if (this.isOverview) return;
    this.steps.forEach((step, at) => {
      if (step.kind !== "jump") return;
      const from = this.nodes[this.steps[at - 1].node];
      const to = branchTo(from)[this.nodes[step.node].depth + 1];
      const [start, end] = [from.x + from.width / 2, to.x + to.width / 2 + 8];
      const bend = Math.max(start, end) + 26;
      drawn(this.svg, "path", { class: "leap", d: `M${start} ${from.y}C${bend} ${from.y} ${bend} ${to.y} ${end} ${to.y}` });
      drawn(this.svg, "path", { class: "leap tip", d: `M${end - 8} ${to.y}l9 -5v10z` });
    });
  }

  // Only the nodes whose look changes are touched, which keeps a step quick in a large tree.
  show(branch, at) {
    const { nodes } = this;
    while (this.reached > 1 && nodes[this.reached - 1].steps[0] > at) nodes[--this.reached].element.classList.add("ahead");
    while (nodes[this.reached]?.steps[0] <= at) nodes[this.reached++].element.classList.remove("ahead");
    const node = branch.at(-1);
    for (const each of this.branch) each.element.classList.remove("branch");
    for (const each of branch) each.element.classList.add("branch");
    // A node shows its outcome only once search has got that far.
    for (const each of this.branch.slice(-1)) if (each.outcome) each.element.classList.add(each.outcome);
    if (node.outcome) node.element.classList.toggle(node.outcome, at >= node.end);
    this.branch = branch;
    this.trail.setAttribute("d", branch.slice(1).map((each) => this.edgeTo(each)).join(""));
    for (const [name, value] of Object.entries(this.boxOf(node, 4))) this.cursor.setAttribute(name, value);
    keepInView(this.frame, node.x * this.scale, node.y * this.scale, 2 * NODE);
  }
}

function keepInView(frame, x, y, border) {
  const { scrollLeft, scrollTop, clientWidth, clientHeight } = frame;
  if (x < scrollLeft + border || x > scrollLeft + clientWidth - border) frame.scrollLeft = x - clientWidth / 2;
  if (y < scrollTop + border || y > scrollTop + clientHeight - border) frame.scrollTop = y - clientHeight / 2;
}
