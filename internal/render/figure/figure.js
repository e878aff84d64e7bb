/**
 * @typedef {object} ChartSpec
 * @property {Record<string, any>} option ECharts' option, without functions.
 * @property {number} height In pixels.
 * @property {number} [unit] What 1 on the y axis stands for.
 */
/**
 * Replaces the image of each figure with this key by an ECharts chart.
 * Line breaks are removed before use: end statements with semicolons, and use
 * block comments only.
 * @param {string} key
 * @param {string} address Where to get ECharts if the page has none.
 * @param {ChartSpec} spec
 */
async function (key, address, {option, height, unit}) {
  /* Private exports keep the library from registering with a notebook's AMD loader. */
  const echarts = window.echarts || await (window.welmaxECharts ||= fetch(address).then(r => r.text()).then(source => {
    const library = {};
    Function("exports", "module", "define", source)(library, {});
    return library;
  }).catch(() => null));
  if (!echarts?.init) return;
  const {series, xAxis, yAxis} = option, plotted = series.filter(s => s.type != "custom").length;
  const valuesFit = series[0].type == "heatmap" && series[0].label.show;

  /* A tooltip is built from text nodes, so names never become markup. */
  option.tooltip.confine = true;
  option.tooltip.formatter = (/** @type {any} */ hovered) => {
    const box = document.createElement("div"), points = [hovered].flat().filter(p => p.seriesType != "custom");
    const add = (/** @type {string} */ text) => box.appendChild(document.createElement("div")).append(text);
    if (points[0]?.axisValue != null) add(points[0].axisValue);
    for (const p of points) {
      if (p.dataType == "edge") return "";
      if (p.seriesType == "graph") add(p.data.tip);
      else if (p.seriesType == "heatmap") add(`${yAxis[0].data[p.value[1]]}, ${xAxis[0].data[p.value[0]]}: ${p.name}`);
      else add((p.seriesName.includes("\0") ? "" : p.seriesName + ": ") + p.name);
    }
    return box;
  };
  if (series[0].type == "graph") series[0].label.formatter = (/** @type {any} */ node) => node.data.text;
  if (unit) yAxis[0].axisLabel.formatter = (/** @type {number} */ y) => (y * unit).toLocaleString("en", {maximumSignificantDigits: 6});

  /* Custom series are the error bars of the plotted ones, in the same order. */
  for (const errors of series.slice(plotted)) errors.renderItem = (/** @type {any} */ item, /** @type {any} */ api) => {
    const shown = api.currentSeriesIndices().filter(i => i < plotted);
    const shift = series[0].type == "bar" ? api.barLayout({...series[0], count: shown.length})[shown.indexOf(item.seriesIndex - plotted)].offsetCenter : 0;
    const [[x, low], [, high]] = [1, 2].map(end => api.coord([api.value(0), api.value(end)]));
    const points = [[-3, low], [3, low], [0, low], [0, high], [-3, high], [3, high]].map(([dx, y]) => [x + shift + dx, y]);
    return {type: "polyline", z2: 99, shape: {points}, style: {stroke: errors.color, fill: null}};
  };

  for (const figure of document.querySelectorAll(`figure[data-chart="${key}"]:not([data-drawn])`)) {
    const image = figure.querySelector("img"), box = document.createElement("div");
    box.style.cssText = `height:${height}px;background:#fff;overflow:hidden`;
    image.after(box);
    try {
      const chart = echarts.init(box, null, {renderer: "svg"});
      const layOut = () => {
        const room = box.clientWidth;
        /* The legend wraps, and labels tilt, according to the room there is. */
        if (option.grid && option.legend.show) {
          const length = option.legend.data.reduce((sum, name) => sum + 44 + 6.5 * name.length, 0);
          option.grid[0].top = (series[0].type == "graph" ? 26 : 14) + 24 * Math.ceil(length / Math.max(200, room - 60));
        }
        const labels = xAxis?.[0].data;
        if (labels) xAxis[0].axisLabel.rotate = labels.some(l => 6.5 * l.length * labels.length > room - (yAxis[0].data ? 170 : 80)) ? 45 : 0;
        if (valuesFit) series[0].label.show = room > 560 || 48 * labels.length < room - 190;
        if (series[0].type == "graph") {
          /* A network keeps its shape, and its dots shrink with it. */
          const scale = Math.min(1, room / 660);
          box.style.height = 100 + (height - 100) * scale + "px";
          for (const node of series[0].data) node.symbolSize = node.value[2] * scale;
        }
        chart.resize();
        chart.setOption(option);
      };
      layOut();
      new ResizeObserver(() => box.clientWidth != chart.getWidth() && layOut()).observe(box);
      image.style.display = "none";
      figure.dataset.drawn = "echarts";
    } catch (error) {
      box.remove();
      console.error(error);
    }
  }
}
