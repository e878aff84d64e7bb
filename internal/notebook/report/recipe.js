(() => {
  /**
   * @typedef {object} Recipe The parts of the stored recipe that downloads need.
   * @property {{name: string, content: object}} [notebook]
   * @property {{name: string, gzip?: string}[]} inputs
   */
  const stored = document.currentScript?.previousElementSibling;

  /**
   * @param {string} name A relative path, of which a browser takes only the end.
   * @param {Blob} content
   */
  function save(name, content) {
    const href = URL.createObjectURL(new Blob([content], {type: "application/octet-stream"}));
    Object.assign(document.createElement("a"), {href, download: name.split("/").pop()}).click();
  }

  /** @param {string} gzip A compressed file, in base64. */
  async function unpack(gzip) {
    const compressed = await fetch("data:application/gzip;base64," + gzip);
    return new Response(compressed.body?.pipeThrough(new DecompressionStream("gzip"))).blob();
  }

  /** @param {HTMLElement} button */
  async function download(button) {
    /** @type {Recipe} */
    const {notebook, inputs} = JSON.parse(stored?.textContent ?? "");
    const input = inputs[Number(button.dataset.input)];
    if (input?.gzip) save(input.name, await unpack(input.gzip));
    else if (notebook) save(notebook.name, new Blob([JSON.stringify(notebook.content, null, 1), "\n"]));
  }

  for (const button of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("#recipe button"))) {
    button.hidden = false;
    button.addEventListener("click", () => download(button).catch(() => { button.textContent = "The file is damaged"; }));
  }
})();
