const MOST_ROWS = 100; // of more variables, the grid holds the block with the one that the step is about

function added(parent, tag, className, text) {
  const element = parent.appendChild(document.createElement(tag));
  return Object.assign(element, { className, textContent: text });
}

class Grid {
  constructor(frame, { rows, scopes, steps }, isAlone) {
    Object.assign(this, { frame, rows, scopes, steps, table: frame.querySelector("table"), focus: 0 });
    this.columns = rows.reduce((most, row) => Math.max(most, row.cells?.length ?? 1), 1);
    // In rem: small grids, as in a lecture, get large cells.
    const size = Math.max(1.3, Math.min(3.6, (isAlone ? 17 : 10) / rows.length, 20 / this.columns));
    this.table.style.setProperty("--size", `${size}rem`);
  }

  // Per row, how each value has gone on this branch, and what is left of a domain that is written out.
  changesOn(branch, at) {
    const changes = new Map();
    for (const node of branch) {
      for (const number of node.steps) {
        const step = this.steps[number];
        if (number > at || !(step.lost || step.left)) continue;
        if (!changes.has(step.row)) changes.set(step.row, { looks: [] });
        const change = changes.get(step.row);
        const isHere = node === branch.at(-1) && !step.assigns;
        change.look = !isHere ? "gone" : number === at ? "here latest" : "here";
        change.left = step.left;
        change.isAssigned ||= step.assigns;
        for (const column of step.lost ?? []) change.looks[column] = change.look;
      }
    }
    return changes;
  }

  show(branch, at) {
    const step = this.steps[at] ?? {};
    const changes = this.changesOn(branch, at);
    const scope = this.scopes[step.scope] ?? [];
    const involved = new Set([...scope, step.row]);
    this.focus = step.row ?? scope[0] ?? this.focus;
    const first = this.focus - (this.focus % MOST_ROWS);
    this.table.replaceChildren();
    this.rows.slice(first, first + MOST_ROWS).forEach((row, offset) => {
      const line = this.table.insertRow();
      line.classList.toggle("involved", involved.has(first + offset));
      line.classList.toggle("failing", step.kind === "fail");
      const isEmptied = step.kind === "fail" && step.row === first + offset;
      this.fill(line, row, changes.get(first + offset) ?? { looks: [] }, isEmptied, step.kind === "solution");
    });
    const shown = this.table.rows;
    if (shown.length < this.rows.length) {
      this.table.createCaption().textContent = `Variables ${first + 1} to ${first + shown.length}, of ${this.rows.length}`;
    }
    const line = shown[this.focus - first];
    if (line) keepInView(this.frame, line.querySelector(".latest, .emptied, .assigned")?.offsetLeft ?? 0, line.offsetTop + 10, 24);
  }

  fill(line, row, change, isEmptied, isSolution) {
    added(line, "th", "", row.name).scope = "row";
    const kept = isEmptied ? "here emptied" : isSolution ? "solved" : change.isAssigned ? "assigned" : "";
    if (row.cells) {
      row.cells.forEach((value, column) => {
        added(line, "td", value === null ? "" : `cell ${change.looks[column] ?? kept}`, value);
      });
    } else {
      const look = kept || (change.look ?? "").replace("gone", "");
      added(line, "td", `cell written ${look}`, isEmptied ? "no value" : (change.left ?? row.left)).colSpan = this.columns;
    }
  }
}
