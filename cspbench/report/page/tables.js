// A tbody is a block: rows that stay together, such as an instance's time and nodes.
const PAGE = 100;
const ANSWERS = ["sat", "unsat", "optimum"];
const collator = new Intl.Collator("en", { numeric: true });

function add(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

// What a block can be found by: its texts, and the full names behind shortened ones.
function words(block) {
  const texts = [...block.querySelectorAll(".text")].flatMap((cell) => [cell.textContent, cell.dataset.full ?? ""]);
  return texts.map((text) => text.toLowerCase());
}

// An answer or an instance's whole name must match whole, or SAT would find UNSAT, and p-1 find p-10.
function filtered(blocks, query, listsInstances) {
  const whole = blocks.filter((block) => words(block).includes(query));
  const hasAnswers = () => blocks.some((block) => words(block).some((word) => ANSWERS.includes(word)));
  if ((listsInstances && whole.length) || (ANSWERS.includes(query) && hasAnswers())) return whole;
  return blocks.filter((block) => words(block).join(" ").includes(query));
}

function makeSortable(section) {
  const table = section.querySelector("table");
  const headers = [...table.querySelector(".names").cells];
  const bodies = [...table.tBodies];
  const blocks = bodies.filter((body) => body.className !== "heading");
  const first = { column: null, direction: 0, line: 0, query: "", limit: PAGE, inFull: false };
  const state = {};
  const controls = Object.assign(document.createElement("div"), { className: "controls" });
  table.parentNode.before(controls);
  const change = (changes, keep = save) => {
    update(changes);
    keep();
  };

  let filter, choice, inFull;
  if (blocks.length > 12 || section.id === "instances") {
    filter = add(controls, "input", { type: "search", placeholder: "filter", ariaLabel: "filter", autocomplete: "off" });
    filter.oninput = () => change({ query: filter.value, limit: PAGE }, saveSoon);
  }
  const measures = headers.findIndex((header) => !header.textContent);
  if (measures >= 0 && blocks.length > 1 && blocks[0].rows.length > 1) {
    choice = add(add(controls, "label", { textContent: "sort by row " }), "select", { autocomplete: "off" });
    for (const row of blocks[0].rows) add(choice, "option", { textContent: row.cells[measures].textContent });
    choice.onchange = () => change({ line: choice.selectedIndex });
  }
  if (table.querySelector("[data-full]")) {
    inFull = add(controls, "button", { textContent: "names and statuses in full" });
    inFull.onclick = () => change({ inFull: !state.inFull });
  }
  const more = add(controls, "button", { className: "more" });
  more.onclick = () => {
    change({ limit: state.limit * 5 });
    if (more.hidden) table.querySelector("button").focus();
  };

  // A click sorts upwards, a second downwards, and a third restores the order.
  headers.forEach((header, column) => {
    header.querySelector("button")?.addEventListener("click", () => {
      change({ column, direction: state.column === column ? { 0: 1, 1: -1, "-1": 0 }[state.direction] : 1 });
    });
  });

  function key(block) {
    const cell = (block.rows[state.column > measures ? state.line : 0] ?? block.rows[0]).cells[state.column];
    if (!("numeric" in headers[state.column].dataset)) return cell.textContent;
    return "v" in cell.dataset ? Number(cell.dataset.v) : Infinity; // a limit is worse than any figure
  }

  function sorted() {
    const keys = new Map(blocks.map((block) => [block, key(block)]));
    const compare = (a, b) => (typeof a === "string" ? collator.compare(a, b) : (a > b) - (a < b));
    return [...blocks].sort((a, b) => state.direction * compare(keys.get(a), keys.get(b)));
  }

  function update(changes) {
    Object.assign(state, changes);
    if (filter && filter.value !== state.query) filter.value = state.query;
    if (choice) choice.selectedIndex = state.line;
    if (inFull) inFull.ariaPressed = state.inFull;
    table.classList.toggle("in-full", state.inFull);
    headers.forEach((header, column) => {
      header.ariaSort = column === state.column ? { 1: "ascending", "-1": "descending" }[state.direction] ?? null : null;
    });
    const query = state.query.trim().toLowerCase();
    let matching = state.direction ? sorted() : query ? blocks : bodies;
    if (query) matching = filtered(matching, query, headers[0].textContent === "instance");
    const shown = matching.slice(0, state.limit);
    for (const body of shown) body.hidden = false;
    // The head stays where it is, since it may hold the focus.
    for (const body of [...table.tBodies]) body.remove();
    table.append(...shown);
    more.hidden = shown.length === matching.length;
    more.textContent = `showing ${shown.length} of ${matching.length}: show more`;
  }
  remember(
    `table ${section.id}`,
    () => state,
    (kept) => update(kept ?? first),
  );
}

document.querySelectorAll("section.table").forEach(makeSortable);
