(() => {
  /**
   * @typedef {null | string | number | {mean: number | string, stderr: number | string} | {seconds: number} | {number: string}} Cell
   * @typedef {{title?: string, columns?: string[], rows: Cell[][]}} Data The tabular.Data of a table or a figure.
   */

  /**
   * Follows escape.CSVField, so that a spreadsheet runs no name as a formula.
   * @param {string} text
   */
  function textField(text) {
    if (/^'*([\t\r\n]|[\s\x85]*[=+\-@＝＋－＠])/.test(text)) text = "'" + text;
    return /[,;|\t\r\n"]|^[#%\s]|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }

  /**
   * Follows Table.WriteCSV: a column of estimates is followed by one of standard errors.
   * @param {Data} data
   */
  function csvOf({columns, rows}) {
    const estimated = (columns ?? rows[0] ?? []).map((_, c) => rows.some(row => Object(row[c]).stderr != null));
    const fields = (/** @type {Cell} */ cell, /** @type {number} */ c) => {
      const {mean, stderr, seconds, number} = Object(cell);
      const value = typeof cell == "string" ? textField(cell) : mean ?? seconds ?? number ?? cell;
      return estimated[c] ? [value, stderr] : [value];
    };
    const lines = rows.map(row => row.flatMap(fields));
    if (columns) lines.unshift(columns.flatMap((name, c) => estimated[c] ? [name, `${name} stderr`.trim()] : [name]).map(textField));
    return lines.map(line => (line.join(",") || '""') + "\n").join("");
  }

  /**
   * Puts a button beneath a table or a figure that saves all its rows.
   * @param {HTMLElement} wrapper The element with data-numbers, or with the data-csv of a table in prose.
   * @param {number} index
   */
  function offerDownload(wrapper, index) {
    const caption = wrapper.querySelector("caption, figcaption")?.textContent ?? "";
    const words = caption.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["table", index + 1];
    const button = Object.assign(document.createElement("button"), {type: "button", className: "download", textContent: "Download CSV"});
    button.addEventListener("click", () => {
      const csv = wrapper.dataset.csv ?? csvOf(JSON.parse(wrapper.dataset.numbers ?? ""));
      // Without a byte-order mark, Excel misreads anything but ASCII.
      const mark = /[^\0-\x7f]/.test(csv) ? "\ufeff" : "";
      const href = URL.createObjectURL(new Blob([mark, csv], {type: "text/csv;charset=utf-8"}));
      Object.assign(document.createElement("a"), {href, download: words.slice(0, 10).join("-") + ".csv"}).click();
    });
    wrapper.after(button);
  }

  /** About as many characters of a table as fit across A4 or Letter paper. */
  const paperCharacters = 96;

  /**
   * Adds, for paper alone, a table that is too wide for it as several tables, which each repeat its first column.
   * @param {HTMLElement} wrapper
   */
  function splitForPaper(wrapper) {
    const table = wrapper.querySelector("table");
    if (!table?.tHead) return;
    const widths = [...table.rows[0].cells].map(() => 0);
    for (const cell of table.querySelectorAll("th, td")) {
      // Numbers stay on one line, while text breaks between words.
      const text = cell.textContent ?? "";
      const unbroken = cell.matches("td[align=right]") ? [text] : text.split(" ");
      const c = /** @type {HTMLTableCellElement} */ (cell).cellIndex;
      const padding = 2;
      widths[c] = unbroken.reduce((most, word) => Math.max(most, Math.min(word.length, paperCharacters / 3) + padding), widths[c]);
    }
    const parts = [[0]];
    for (let c = 1; c < widths.length; c++) {
      const filled = parts[parts.length - 1].reduce((sum, column) => sum + widths[column], 0);
      if (filled + widths[c] > paperCharacters) parts.push([0]);
      parts[parts.length - 1].push(c);
    }
    if (parts.length == 1) return;
    table.classList.add("screen-only");
    parts.forEach((columns, i) => {
      const part = /** @type {HTMLTableElement} */ (table.cloneNode(true));
      part.classList.replace("screen-only", "paper-only");
      for (const row of part.rows) row.replaceChildren(...columns.map(c => row.cells[c]));
      if (i > 0) part.caption?.append(" (continued)");
      wrapper.append(part);
    });
  }

  /** @param {HTMLElement} button */
  function foldWith(button) {
    const cells = [...document.querySelectorAll("details.code")];
    const allOpen = () => cells.every(cell => cell.hasAttribute("open"));
    button.hidden = false;
    button.addEventListener("click", () => {
      const open = !allOpen();
      for (const cell of cells) cell.toggleAttribute("open", open);
    });
    for (const cell of cells) {
      cell.addEventListener("toggle", () => { button.textContent = allOpen() ? "Hide all code" : "Show all code"; });
    }
  }

  /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-numbers], [data-csv]")).forEach(offerDownload);
  /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(".welmax-scroll")).forEach(splitForPaper);
  const fold = document.getElementById("fold");
  if (fold) foldWith(fold);
  // Unless the contents stand beside the page, they would push the answer off the first screen.
  if (matchMedia("screen and (max-width: 77.99rem)").matches) document.querySelector("nav details")?.removeAttribute("open");
})();
