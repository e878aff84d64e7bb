/**
 * Gives each control that lacks it a slider or a list, which shows one of its views.
 * Line breaks are removed before use: end statements with semicolons, and use block comments only.
 */
for (const control of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(".welmax-control:not([data-ready])"))) {
  control.dataset.ready = "";
  const views = [.../** @type {NodeListOf<HTMLElement>} */ (control.querySelectorAll(":scope > .welmax-view"))];
  const values = views.map(view => view.dataset.value ?? "");
  const slides = control.dataset.kind == "slider";
  const input = slides
    ? Object.assign(document.createElement("input"), {type: "range", min: "0", max: String(views.length - 1)})
    : document.createElement("select");
  if (!slides) input.append(...values.map((value, i) => new Option(value, String(i))));
  input.value = String(views.findIndex(view => !view.hidden));

  const current = document.createElement("output");
  const showChosen = () => {
    const chosen = Number(input.value);
    views.forEach((view, i) => {
      view.hidden = i != chosen;
      view.style.display = view.hidden ? "none" : "";
    });
    if (slides) current.value = input.ariaValueText = values[chosen];
  };
  input.addEventListener("input", showChosen);
  showChosen();

  const label = document.createElement("label");
  label.append(control.dataset.label ?? "", input, current);
  /* JupyterLab would take the arrow keys for its own shortcuts. */
  input.dataset.lmSuppressShortcuts = "";
  control.prepend(label);
}
