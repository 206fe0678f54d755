/* Clicking, zooming and drawing on a chart. See components/dashboard/what_if/diagram.py. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});
  const SMALLEST_DRAG = 4; // pixels; less is a slip of the hand
  const PADDING = 20; // pixels, as in components/figures/view.py
  const ENTITIES = { lt: "<", gt: ">", amp: "&" };
  const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
  const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
  const watched = new WeakSet();
  const viewports = new Map(); // by graph

  function selectClicked(click) {
    const escaped = click?.points[0]?.customdata;
    if (!Array.isArray(escaped)) return;
    const trains = escaped.map((id) => id.replace(/&(lt|gt|amp);/g, (_, name) => ENTITIES[name]));
    dash.commands.send("select", { trains });
  }

  /* Plotly reports zooming, resizing and drawing all through one property. */
  function readGesture(change, viewport, graphId) {
    const plot = document.querySelector(`#${graphId} .js-plotly-plot`);
    if (!change || !plot?.layout) return dash.no_update;
    if (!watched.has(plot)) {
      watched.add(plot);
      keepNumbersTurned(plot);
      reportClicksWhileDrawing(plot, graphId);
      reportResizes(plot, graphId);
    }
    if (change.shapes?.length) reportDrawn(plot, change.shapes.at(-1));
    const next = { ...viewport, size: [plot.clientWidth, plot.clientHeight] };
    if (Object.keys(change).some((key) => /^[xy]axis\.range/.test(key))) Object.assign(next, zoomOf(plot));
    return same(next, viewport) ? dash.no_update : next;
  }

  /* Only an axis of stations has limits. Its stretch leaves out the padding. */
  function zoomOf({ layout: { xaxis, yaxis, uirevision }, _fullLayout: drawn }) {
    const [top, bottom] = [Math.min(...yaxis.range), Math.max(...yaxis.range)];
    const spare = (PADDING * (bottom - top)) / drawn.yaxis._length;
    const stretch = "maxallowed" in yaxis ? [top + spare, bottom - spare] : null;
    return { zoom: xaxis.range.map((minutes) => minutes * 60), stretch, revision: uirevision };
  }

  /* The same for the graph whose viewport is in the document, which may be a gesture behind. */
  function sendGesture(change, graphId) {
    const next = readGesture(change, viewports.get(graphId) ?? dash.commands.valueAt(["viewport"]), graphId);
    if (next === dash.no_update) return;
    viewports.set(graphId, next);
    dash.commands.enqueue("set_value", { path: ["viewport"], value: next });
  }

  /* The shape stays until the server has taken or refused it. */
  function reportDrawn(plot, { type, x0, x1, y0, y1 }) {
    const wipe = () => window.Plotly.relayout(plot, { shapes: [] });
    const [start, end] = plot.layout.xaxis.range;
    if ((Math.abs(x1 - x0) / (end - start)) * plot.clientWidth < SMALLEST_DRAG) return wipe();
    document.addEventListener("document-shown", wipe, { once: true });
    if (type === "line") dash.commands.send("draw_extra_train", { line: { x0, x1, y0, y1 } });
    else dash.commands.send("draw_blockage", { rectangle: { x0, x1, y0, y1 } });
  }

  /* Dash drops a resize that follows another, because the two reports are equal. */
  function reportResizes(plot, graphId) {
    plot.on("plotly_relayout", ({ autosize }) => {
      const size = [plot.clientWidth, plot.clientHeight];
      if (autosize) setTimeout(() => dash.set_props(graphId, { relayoutData: { autosize, size } }));
    });
  }

  /* While a drag draws, Plotly reports no clicks. */
  function reportClicksWhileDrawing(plot, graphId) {
    let pointedAt = null;
    plot.on("plotly_hover", ({ points }) => (pointedAt = points[0].customdata));
    plot.on("plotly_unhover", () => (pointedAt = null));
    plot.addEventListener("pointerdown", (down) => {
      const points = [{ customdata: pointedAt }];
      if (!pointedAt || down.button || plot.layout.dragmode !== "drawrect") return;
      const onRelease = (up) => {
        const moved = Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY);
        if (moved < SMALLEST_DRAG) dash.set_props(graphId, { clickData: { points, timestamp: Date.now() } });
      };
      document.addEventListener("pointerup", onRelease, { once: true });
    });
  }

  /* Lays each train number along its path; the figure gives the angle. */
  function keepNumbersTurned(plot) {
    const turn = () => {
      for (const number of plot.querySelectorAll(".textpoint text")) {
        const angle = number.__data__.data;
        number.style.rotate = typeof angle === "number" ? `${angle}deg` : "";
        number.classList.toggle("along", typeof angle === "number");
      }
    };
    plot.on("plotly_afterplot", turn);
    turn();
  }

  document.addEventListener("keydown", (event) => {
    if (event.target.id !== "diagram-frame" || event.altKey || !ARROWS[event.key]) return;
    event.preventDefault();
    const [later, lower] = ARROWS[event.key];
    dash.commands.send("pan_chart", { later, lower });
  });

  /* For the styles, which show each control only with its charts. */
  document.addEventListener("document-shown", () => {
    const chart = dash.commands.valueAt(["view", "chart"]) ?? "diagram";
    if (document.body.dataset.chart !== chart) document.body.dataset.chart = chart;
  });

  dash.graphs = { selectClicked, readGesture, sendGesture };
})();
