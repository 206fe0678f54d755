/* Taking things away: each chart as SVG or PNG, and links. */
(function () {
  "use strict";

  const PNG_SCALE = 2;
  const LEGEND_HEIGHT = 34;
  const escaped = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");

  /* The page draws the legend beside a chart, so a picture needs Plotly's own. */
  function withLegend(data, layout) {
    const { lines = [], keys = [] } = layout.meta?.legend ?? {};
    const entry = (name, look) => ({ ...look, name: escaped(name), x: [null], y: [null], opacity: 1, showlegend: true });
    const entries = lines.map(([name, color]) => entry(name, { mode: "lines", line: { color, width: 2.5 } }));
    for (const [role, meaning] of keys) {
      const { type, mode, line, marker, fill, fillcolor, fillpattern } = data.find((trace) => trace.meta === role) ?? {};
      const isOfLine = /^planned$|turn$/.test(role); // drawn in each line's own colour
      if (type === "scatter") entries.push(entry(meaning, { mode, marker, fill, fillcolor, fillpattern, line: isOfLine ? { ...line, color: "#17212f" } : line }));
    }
    if (!entries.length || layout.showlegend) return { data, layout };
    const legend = { orientation: "h", x: 1, xanchor: "right", y: 0, yanchor: "bottom", yref: "container" };
    return {
      data: [...data.map((trace) => ({ ...trace, showlegend: false })), ...entries],
      layout: { ...layout, showlegend: true, legend, height: layout.height + LEGEND_HEIGHT },
    };
  }

  /* Drawn afresh out of sight, which leaves it light whatever the theme. */
  async function asSvg(plot) {
    const data = [...plot.data, ...(plot.overlayTraces?.() ?? [])];
    const size = { width: plot.clientWidth, height: plot.clientHeight, autosize: false };
    const figure = JSON.parse(JSON.stringify(withLegend(data, { ...plot.layout, ...size })));
    const copy = document.body.appendChild(document.createElement("div"));
    copy.style.cssText = "position: fixed; left: -99999px";
    try {
      await window.Plotly.newPlot(copy, figure.data, figure.layout, { staticPlot: true });
      for (const number of copy.querySelectorAll(".textpoint text")) {
        const angle = number.__data__.data;
        if (typeof angle !== "number") continue;
        const { x, y, width, height } = number.getBBox();
        number.setAttribute("transform", `rotate(${angle} ${x + width / 2} ${y + height / 2})`);
      }
      return window.Plotly.Snapshot.toSVG(copy);
    } finally {
      window.Plotly.purge(copy);
      copy.remove();
    }
  }

  async function asPng(svg) {
    const image = new Image();
    image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
    await image.decode();
    const canvas = new OffscreenCanvas(image.width * PNG_SCALE, image.height * PNG_SCALE);
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    return canvas.convertToBlob({ type: "image/png" });
  }

  async function download(graph, kind) {
    const svg = await asSvg(graph.querySelector(".js-plotly-plot"));
    const link = document.createElement("a");
    link.href = URL.createObjectURL(kind === "png" ? await asPng(svg) : new Blob([svg], { type: "image/svg+xml" }));
    link.download = `turnback-${/^[\w-]+$/.test(graph.id) ? graph.id : "chart"}.${kind}`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }

  function offerPictures() {
    for (const graph of document.getElementsByClassName("dash-graph")) {
      if (graph.querySelector(":scope > .pictures")) continue;
      const bar = graph.appendChild(document.createElement("div"));
      bar.className = "pictures";
      for (const kind of ["svg", "png"]) {
        const button = bar.appendChild(document.createElement("button"));
        button.textContent = kind.toUpperCase();
        button.title = `Download this chart as ${button.textContent}`;
        button.onclick = () => download(graph, kind);
      }
    }
  }

  /* Browsers keep the clipboard from pages that are not on HTTPS or on this computer. */
  async function copyLink({ target }) {
    const button = target.closest?.("[data-copy]");
    if (!button) return;
    const link = new URL(button.dataset.copy, location.href).href;
    try {
      await navigator.clipboard.writeText(link);
      button.classList.add("copied");
      setTimeout(() => button.classList.remove("copied"), 2000);
    } catch {
      window.prompt("Copy this link", link);
    }
  }

  new MutationObserver(offerPictures).observe(document.documentElement, { childList: true, subtree: true });
  document.addEventListener("click", copyLink);
})();
