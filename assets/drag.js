/* Moving and stretching a disruption on the diagram, and pulling the clock forward.
   components/figures/diagram_pins.py says what can be taken hold of. */
(function () {
  "use strict";

  const REACH = 5; // pixels on each side of an edge
  const SMALLEST_DRAG = 4;
  const CLOCK = 0;
  const CURSORS = {
    "start end": "move",
    "start end top bottom": "move",
    start: "ew-resize",
    end: "ew-resize",
    top: "ns-resize",
    bottom: "ns-resize",
    "start top": "nwse-resize",
    "end bottom": "nwse-resize",
    "start bottom": "nesw-resize",
    "end top": "nesw-resize",
  };
  let held = null;

  /* Minutes and kilometres, from and to the plot's own pixels. */
  function scalesOf(plot) {
    const { xaxis: x, yaxis: y } = plot._fullLayout;
    const { left, top } = plot.getBoundingClientRect();
    return {
      x: (minutes) => x.l2p(minutes) + x._offset,
      y: (km) => y.l2p(km) + y._offset,
      minutes: (event) => x.p2l(event.clientX - left - x._offset),
      km: (event) => y.p2l(event.clientY - top - y._offset),
    };
  }

  /* What a press here would take hold of. With Shift, or while panning, it is nothing. */
  function gripAt(event) {
    const plot = event.target.closest?.("#diagram .js-plotly-plot");
    const trace = plot?.data?.find((each) => each.meta === "handles");
    if (!trace || event.shiftKey || plot.layout.dragmode !== "drawrect") return null;
    if (!event.target.classList.contains("nsewdrag")) return null;
    const scales = scalesOf(plot);
    const [x, y] = [scales.x(scales.minutes(event)), scales.y(scales.km(event))];
    const found = trace.customdata
      .map((handle) => ({ handle, edges: edgesAt(handle, scales, x, y) }))
      .filter(({ edges }) => edges.length);
    const size = ({ handle, edges }) => [edges.includes("start") && edges.includes("end"), handle.end - handle.start];
    found.sort((one, other) => size(one)[0] - size(other)[0] || size(one)[1] - size(other)[1]);
    return found[0] ? { ...found[0], plot, scales, stations: trace.y, from: event } : null;
  }

  function edgesAt(handle, scales, x, y) {
    const side = (at, low, high, names) => {
      if (at < low - REACH || at > high + REACH) return null;
      const inward = Math.min(REACH, (high - low) / 4); // a thin window keeps a middle
      const near = [at >= high - inward && names[1], at <= low + inward && names[0]];
      return near.filter((name) => handle.grips.includes(name)).slice(0, 1);
    };
    const across = side(x, scales.x(handle.start), scales.x(handle.end), ["start", "end"]);
    const down = side(y, scales.y(handle.top), scales.y(handle.bottom), ["top", "bottom"]);
    if (!across || !down) return [];
    if (handle.number === CLOCK) return ["end"];
    if (across.length || down.length) return [...across, ...down];
    return handle.grips.includes("start") ? handle.grips : [];
  }

  /* Whole minutes and whole sections, as when drawing. */
  function shapeAt({ handle, edges, scales, stations, from }, event) {
    const has = (edge) => edges.includes(edge);
    const later = scales.minutes(event) - scales.minutes(from);
    const lower = scales.km(event) - scales.km(from);
    const nearest = (km) =>
      stations.reduce((best, at, index) => (Math.abs(at - km) < Math.abs(stations[best] - km) ? index : best), 0);
    let { start, end } = handle;
    let [top, bottom] = [nearest(handle.top), nearest(handle.bottom)];
    const earliest = Math.ceil(handle.earliest);
    if (has("start") && has("end")) {
      start = Math.max(earliest, Math.round(start + later));
      end += start - handle.start;
    } else if (has("start")) {
      start = Math.min(Math.max(earliest, Math.round(start + later)), Math.ceil(end) - 1);
    } else if (has("end")) {
      end = Math.max(Math.round(end + later), earliest, Math.floor(start) + (handle.number !== CLOCK));
    }
    if (!has("top") && !has("bottom")) return { start, end, top: handle.top, bottom: handle.bottom };
    if (has("top") && has("bottom")) {
      const sections = bottom - top;
      top = Math.min(nearest(handle.top + lower), stations.length - 1 - sections);
      bottom = top + sections;
    } else if (has("top")) top = Math.min(nearest(handle.top + lower), bottom - 1);
    else bottom = Math.max(nearest(handle.bottom + lower), top + 1);
    return { start, end, top: stations[top], bottom: stations[bottom] };
  }

  function clockText(minutes) {
    const whole = Math.floor(minutes + 1e-3);
    return [Math.floor(whole / 60), whole % 60].map((part) => `${part}`.padStart(2, "0")).join(":");
  }

  function outline(grip, { start, end, top, bottom }) {
    const { x, y } = grip.scales;
    const isClock = grip.handle.number === CLOCK;
    grip.ghost ??= grip.plot.appendChild(document.createElement("div"));
    grip.ghost.className = isClock ? "ghost of-clock" : "ghost";
    grip.ghost.dataset.times = isClock ? clockText(end) : `${clockText(start)} – ${clockText(end)}`;
    const box = { left: x(start), top: y(top), width: x(end) - x(start), height: y(bottom) - y(top) };
    for (const [name, pixels] of Object.entries(box)) grip.ghost.style[name] = `${pixels}px`;
  }

  function report({ handle }, shape) {
    const changes = (edge) => Math.abs(shape[edge] - handle[edge]) > 1e-3;
    const edges = ["start", "end"].filter(changes);
    if (changes("top") || changes("bottom")) edges.push("top", "bottom");
    if (!edges.length) return;
    const { send, valueAt } = window.dash_clientside.commands;
    if (handle.number === CLOCK) return send("advance_clock", { to: clockText(shape.end) });
    const moved = Object.fromEntries(edges.map((edge) => [edge, shape[edge]]));
    const key = valueAt(["case", "disruptions", handle.number - 1, "id"]);
    send("drag_disruption", { key, drag: { length: shape.end - shape.start, ...moved } });
  }

  function letGo() {
    held?.ghost?.remove();
    held = null;
  }

  const hasMoved = ({ from }, event) =>
    Math.hypot(event.clientX - from.clientX, event.clientY - from.clientY) >= SMALLEST_DRAG;
  const first = (type, listener) => window.addEventListener(type, listener, true);

  first("pointerdown", (event) => (held = event.button ? null : gripAt(event)));
  // Plotly starts drawing at these. A click still selects a train, through the pointer's events.
  for (const type of ["mousedown", "touchstart"]) {
    first(type, (event) => {
      if (!held) return;
      event.stopPropagation();
      if (type === "mousedown") event.preventDefault(); // or the drag selects text
    });
  }
  first("pointermove", (event) => {
    if (held && (held.ghost || hasMoved(held, event))) outline(held, shapeAt(held, event));
    if (held || !event.target.classList?.contains("nsewdrag")) return;
    const cursor = CURSORS[gripAt(event)?.edges.join(" ")] ?? "";
    event.target.style.setProperty("cursor", cursor, "important");
  });
  first("pointerup", (event) => {
    if (held?.ghost) report(held, shapeAt(held, event));
    letGo();
  });
  first("pointercancel", letGo);
  first("keydown", (event) => {
    if (event.key !== "Escape" || !held) return;
    event.stopImmediatePropagation();
    letGo();
  });
})();
