/**
 * Lets each long table that lacks them sort by a column and filter by words.
 * Line breaks are removed before use: end statements with semicolons, and use block comments only.
 */
for (const wrapper of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(".welmax-long:not([data-ready])"))) {
  wrapper.dataset.ready = "";
  const body = wrapper.getElementsByTagName("tbody")[0], rows = [...body.rows], headers = [...wrapper.querySelectorAll("th")];
  const data = JSON.parse(wrapper.dataset.numbers ?? "").rows;
  const names = new Intl.Collator(undefined, {numeric: true});

  /* Numbers sort by their full values and before text. Empty cells come last in both directions. */
  const sortKey = (/** @type {any} */ cell) => cell && typeof cell == "object"
    ? Number(String(cell.mean ?? cell.seconds ?? cell.number).replace("Inf", "Infinity")) : cell;
  const rank = (/** @type {any} */ key) => key === null || key === "" || Number.isNaN(key) ? 2 : typeof key == "string" ? 1 : 0;
  headers.forEach((header, column) => {
    const button = Object.assign(document.createElement("button"), {type: "button", title: "Sort by this column"});
    button.append(...header.childNodes);
    header.append(button);
    button.addEventListener("click", () => {
      const sign = header.ariaSort == "ascending" ? -1 : 1;
      for (const other of headers) other.ariaSort = null;
      header.ariaSort = sign > 0 ? "ascending" : "descending";
      const keyed = rows.map((row, r) => ({row, key: sortKey(data[r][column])}));
      keyed.sort(({key: a}, {key: b}) => rank(a) - rank(b) || sign * [a - b || 0, names.compare(a, b), 0][rank(a)]);
      body.append(...keyed.map(({row}) => row));
    });
  });

  const filter = Object.assign(document.createElement("input"), {type: "search", placeholder: "Filter rows", ariaLabel: "Filter rows"});
  const count = document.createElement("output");
  const texts = rows.map(row => [...row.cells].map(cell => cell.textContent).join(" ").toLowerCase());
  const showMatches = () => {
    const words = filter.value.toLowerCase().split(/\s+/);
    rows.forEach((row, r) => { row.hidden = !words.every(word => texts[r].includes(word)); });
    const matches = rows.filter(row => !row.hidden).length;
    count.value = (matches < rows.length ? matches + " of " : "") + rows.length + " rows";
  };
  filter.addEventListener("input", showMatches);
  showMatches();
  const bar = Object.assign(document.createElement("div"), {className: "welmax-filter"});
  bar.append(filter, count);
  wrapper.before(bar);
  /* JupyterLab would take the keys for its own shortcuts. */
  for (const focusable of [filter, ...wrapper.querySelectorAll("button")]) focusable.dataset.lmSuppressShortcuts = "";
}
