(() => {
  /**
   * Puts a button beneath a table that saves its data.
   * @param {HTMLElement} wrapper The element with the table's data-csv.
   * @param {number} index
   */
  function offerDownload(wrapper, index) {
    const csv = wrapper.dataset.csv ?? "";
    const caption = wrapper.querySelector("caption")?.textContent ?? "";
    const words = caption.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["table", index + 1];
    const button = Object.assign(document.createElement("button"), {type: "button", className: "download", textContent: "Download CSV"});
    button.addEventListener("click", () => {
      // Without a byte-order mark, Excel misreads anything but ASCII.
      const mark = /[^\0-\x7f]/.test(csv) ? "\ufeff" : "";
      const href = URL.createObjectURL(new Blob([mark, csv], {type: "text/csv;charset=utf-8"}));
      Object.assign(document.createElement("a"), {href, download: words.slice(0, 10).join("-") + ".csv"}).click();
    });
    wrapper.after(button);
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

  /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-csv]")).forEach(offerDownload);
  const fold = document.getElementById("fold");
  if (fold) foldWith(fold);
  if (matchMedia("screen and (max-width: 40rem)").matches) document.querySelector("nav details")?.removeAttribute("open");
})();
