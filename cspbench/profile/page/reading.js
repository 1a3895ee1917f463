// A figure's marks are read out under it: the one nearest to the pointer or to a tap, or the next by the arrow keys.
const REACH = 24; // in pixels

function distanceToSegment(x, y, [x1, y1, x2, y2]) {
  const [dx, dy] = [x2 - x1, y2 - y1];
  const along = Math.max(0, Math.min(1, ((x - x1) * dx + (y - y1) * dy) / (dx * dx + dy * dy || 1)));
  return Math.hypot(x1 + along * dx - x, y1 + along * dy - y);
}

class Reader {
  constructor(frame, marks) {
    Object.assign(this, { frame, marks, readout: frame.closest(".readable").querySelector(".readout"), picked: -1 });
    this.hint = this.readout.textContent;
    frame.addEventListener("pointermove", (event) => this.show(this.nearest(event)));
    frame.addEventListener("pointerleave", () => this.show(this.picked));
    frame.addEventListener("click", (event) => this.pick(this.nearest(event)));
    frame.addEventListener("keydown", (event) => {
      const [next, previous, last] = [this.picked + 1, this.picked - 1, marks.length - 1];
      const target = { ArrowRight: next, ArrowLeft: previous, Home: 0, End: last }[event.key];
      if (target === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      this.pick(Math.max(0, Math.min(target, last)));
    });
  }

  pick(number) {
    this.picked = number;
    this.show(number);
  }

  show(number) {
    const text = this.marks[number]?.dataset.text ?? this.hint;
    // A screen reader would say it again at each move of the pointer.
    if (text !== this.readout.textContent) this.readout.textContent = text;
    this.highlight(this.marks[number]);
  }
}

class GraphReader extends Reader {
  constructor(svg) {
    super(svg, [...svg.querySelectorAll("[data-rank]")].sort((a, b) => a.dataset.rank - b.dataset.rank));
    const segmentsOf = (path) => path.split("M").slice(1).map((ray) => ray.split(/[ L]/).map(Number));
    this.segments = this.marks.map((mark) => segmentsOf(mark.getAttribute("d")));
  }

  nearest({ clientX, clientY }) {
    const matrix = this.frame.getScreenCTM();
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(matrix.inverse());
    const distances = this.segments.map((own) => Math.min(...own.map((each) => distanceToSegment(x, y, each))));
    const least = Math.min(...distances);
    return least * matrix.a <= REACH ? distances.indexOf(least) : -1;
  }

  highlight(mark) {
    this.frame.querySelector(".picked").setAttribute("d", mark?.getAttribute("d") ?? "");
  }
}

// The charts of a row share their depths, so a mark is a depth in all of them.
class DepthReader extends Reader {
  constructor(row) {
    super(row, [...row.querySelectorAll("[data-text]")]);
    this.charts = [...row.querySelectorAll(".bars")];
  }

  nearest({ clientX: x, clientY: y }) {
    const distance = ({ left, right, top, bottom }) => Math.hypot(Math.max(left - x, x - right, 0), Math.max(top - y, y - bottom, 0));
    const [box] = this.charts.map((chart) => chart.getBoundingClientRect()).sort((a, b) => distance(a) - distance(b));
    return Math.max(0, Math.min(Math.floor(((x - box.left) / box.width) * this.marks.length), this.marks.length - 1));
  }

  highlight(mark) {
    for (const bar of this.frame.querySelectorAll(".picked")) bar.classList.remove("picked");
    for (const chart of this.charts) chart.children[this.marks.indexOf(mark)]?.classList.add("picked");
  }
}

const readers = [...document.querySelectorAll(".readable [tabindex]")].map(
  (frame) => new (frame.matches("svg") ? GraphReader : DepthReader)(frame),
);
