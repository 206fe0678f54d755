/* The little that has to happen in the browser itself. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});
  const SMALLEST_DRAG = 4; // pixels; less is a slip of the hand
  const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

  /* A control's value as a scenario file holds it. What is not a number stays text, for the
     server to explain. */
  function readValue(value) {
    if (typeof value !== "string") return value ?? null;
    if (value.trim() === "") return null;
    return Number.isFinite(Number(value)) ? Number(value) : value;
  }

  /* A copy of `group` with `value` at `path`. Null removes it, and any group left empty. */
  function withValue(group, [key, ...deeper], value) {
    const inner = deeper.length ? withValue(group[key] ?? {}, deeper, value) : value;
    const copy = { ...group, [key]: inner };
    if (inner === null || (deeper.length && !Object.keys(inner).length)) delete copy[key];
    return copy;
  }

  function writeSettings(_values, settings) {
    let next = settings;
    for (const control of dash.callback_context.inputs_list[0]) {
      const path = JSON.parse(control.id.setting);
      const unset = JSON.parse(control.id.unset);
      const value = readValue(control.value);
      const held = path.reduce((group, key) => group?.[key], settings);
      if (!same(value ?? unset, held ?? unset)) {
        next = withValue(next, path, same(value, unset) ? null : value);
      }
    }
    return next === settings ? dash.no_update : next;
  }

  /* Plotly reports zooming, resizing and drawing all through one property. */
  function readGesture(change, viewport, graphId) {
    const plot = document.querySelector(`#${graphId} .js-plotly-plot`);
    if (!change || !plot?.layout) return [dash.no_update, dash.no_update];
    keepNumbersTurned(plot);
    const next = { ...viewport, size: [plot.clientWidth, plot.clientHeight] };
    if ("xaxis.range[0]" in change || "xaxis.range[1]" in change) {
      next.zoom = plot.layout.xaxis.range.map((minutes) => minutes * 60);
      next.revision = plot.layout.uirevision;
    }
    const drawn = change.shapes?.at(-1);
    if (drawn && isSlip(plot, drawn)) {
      window.Plotly.relayout(plot, { shapes: [] });
      return [dash.no_update, dash.no_update];
    }
    return [same(next, viewport) ? dash.no_update : next, drawn ?? dash.no_update];
  }

  function isSlip(plot, { x0, x1 }) {
    const [start, end] = plot.layout.xaxis.range;
    return (Math.abs(x1 - x0) / (end - start)) * plot.clientWidth < SMALLEST_DRAG;
  }

  /* Lays each train number along its path; the figure gives the angle. */
  const watched = new WeakSet();
  function keepNumbersTurned(plot) {
    if (watched.has(plot)) return;
    watched.add(plot);
    const turn = () => {
      for (const number of plot.querySelectorAll(".textpoint text")) {
        number.style.rotate = `${number.__data__.data}deg`;
      }
    };
    plot.on("plotly_afterplot", turn);
    turn();
  }

  dash.turnback = { writeSettings, readGesture };

  /* Dash says nothing when its server has gone, which would leave a page that merely seems busy. */
  const send = window.fetch;
  window.fetch = async (...request) => {
    try {
      const response = await send(...request);
      document.body.classList.remove("offline");
      return response;
    } catch (error) {
      if (error.name !== "AbortError") document.body.classList.add("offline");
      throw error;
    }
  };
})();
