/* The little that has to happen in the browser itself. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});
  const SMALLEST_DRAG = 4; // pixels; less is a slip of the hand
  const watched = new WeakSet();
  const ENTITIES = { lt: "<", gt: ">", amp: "&" };
  const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

  function solveAtMicroLevel(_clicks, settings, settingsId, levelId, solveId) {
    dash.set_props(settingsId, { data: { ...settings, level: "micro" } });
    dash.set_props(levelId, { value: "micro" });
    document.getElementById(solveId).click();
  }

  /* Only what the chart on display needs, so that no other choice redraws it. Another chart
     opens on the times that this one has been zoomed to. */
  function readLook(kind, timetable, station, heading, look, frame, viewport) {
    const needs = { blocking: { timetable, heading }, platforms: { station }, station: { timetable, station } };
    const next = { kind, ...needs[kind] };
    if (same(next, look)) return [dash.no_update, dash.no_update];
    if (kind === look.kind || viewport.revision !== frame.revision) return [next, dash.no_update];
    return [next, { ...frame, window: viewport.zoom, revision: `${Date.now()}` }];
  }

  function followChart(kind, tab) {
    if (kind === "blocking") return "conflicts";
    return tab === "conflicts" && kind !== "station" ? "turns" : dash.no_update;
  }

  /* A second click on a train lets the others back in. */
  function selectClicked(click, frame, frameId, graphId) {
    const escaped = click?.points[0]?.customdata;
    if (!Array.isArray(escaped)) return;
    const trains = escaped.map((id) => id.replace(/&(lt|gt|amp);/g, (_, name) => ENTITIES[name]));
    dash.set_props(frameId, { data: { ...frame, selected: same(trains, frame.selected) ? [] : trains } });
    dash.set_props(graphId, { clickData: null });
  }

  function nameSelected(frame, _options, named) {
    const train = frame.selected[0] ?? null;
    return train === (named ?? null) ? dash.no_update : train;
  }

  /* Plotly reports zooming, resizing and drawing all through one property. */
  function readGesture(change, viewport, graphId) {
    const plot = document.querySelector(`#${graphId} .js-plotly-plot`);
    if (!change || !plot?.layout) return [dash.no_update, dash.no_update];
    if (!watched.has(plot)) {
      watched.add(plot);
      keepNumbersTurned(plot);
      reportClicksWhileDrawing(plot, graphId);
      reportResizes(plot, graphId);
    }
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
        if (moved < SMALLEST_DRAG) dash.set_props(graphId, { clickData: { points } });
      };
      document.addEventListener("pointerup", onRelease, { once: true });
    });
  }

  function isSlip(plot, { x0, x1 }) {
    const [start, end] = plot.layout.xaxis.range;
    return (Math.abs(x1 - x0) / (end - start)) * plot.clientWidth < SMALLEST_DRAG;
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

  dash.turnback = {
    solveAtMicroLevel,
    readLook,
    followChart,
    selectClicked,
    nameSelected,
    readGesture,
  };
})();
