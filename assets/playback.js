/* Plays the trains back on the map. The server sends their times once; every frame is made here. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});
  const { Layer, Board, clock, whereIs, write, made } = window.turnbackMap;
  const SMALLEST_DRAG = 4; // pixels
  const LONGEST_FRAME = 1000; // milliseconds; a longer gap means that the tab was asleep
  const ZOOM_STEP = 1.8;
  const byId = (id) => document.getElementById(id);
  const chosen = (name) => Number(byId(`playback-${name}`).querySelector("select").value);
  const clickChoice = () => byId("playback-length").querySelector("select").selectedOptions[0];
  const building = () => (Number.isNaN(chosen("length")) ? clickChoice().value : null);
  const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
  const isOnDisplay = () => getComputedStyle(byId("map-panel")).visibility === "visible";

  let data, frame; // from the server
  let layer, board, slider, tip; // made once the map is there
  let seen = { revision: 0 };
  let time = 0;
  let playing = null; // the animation frame that is awaited
  let moment = { trains: [], marks: [] };

  /* The same as MapJourney.at in components/figures/map_journeys.py. */
  function whereabouts(journey) {
    const { times, stations, delays } = journey;
    const last = times.findLastIndex((each) => each <= time);
    const isTurning = last === times.length - 1;
    const next = isTurning ? last : last + 1;
    const share = isTurning ? 0 : (time - times[last]) / (times[next] - times[last]);
    const delay = isTurning ? 0 : delays[last] + share * (delays[next] - delays[last]);
    const [origin, destination] = [stations[last], stations[next]];
    const cameFrom = stations.findLast((station, at) => at < last && station !== origin);
    const isLate = delay >= data.late;
    return {
      ...{ journey, origin, destination, share, delay, isTurning, isLate },
      heading: origin === destination ? [cameFrom ?? origin, origin] : [origin, destination],
      lateness: isLate ? ` +${Math.floor(delay / 60)}` : "",
      isSelected: frame.selected.includes(journey.train),
    };
  }

  function present() {
    const isShown = ({ line, train }) => !frame.lines?.length || frame.lines.includes(line) || frame.selected.includes(train);
    const trains = data.journeys.filter((each) => each.times[0] <= time && time < each.until && isShown(each)).map(whereabouts);
    return {
      time,
      trains: trains.sort((one, other) => other.isSelected - one.isSelected || other.isLate - one.isLate),
      marks: data.marks.map((mark) => ({ ...mark, isInForce: mark.start <= time && time < mark.end })),
      routes: data.journeys.filter(({ train }) => frame.selected.includes(train)).map(({ stations }) => stations),
    };
  }

  const isInStep = () => data && layer && layer.plot.layout.meta?.network === data.network;

  function render() {
    if (!isInStep()) return layer?.clear();
    moment = present();
    layer.draw(moment);
    board.show(moment, data, frame.selected);
    write(byId("playback-clock"), clock(time));
    Object.assign(slider, { value: time, ariaValueText: clock(time) });
  }

  function goTo(wanted) {
    if (!data) return;
    time = Math.min(Math.max(wanted, data.span[0]), data.span[1]);
    render();
  }

  function play(isWanted) {
    cancelAnimationFrame(playing);
    playing = null;
    byId("play").classList.toggle("playing", isWanted);
    byId("play").ariaLabel = isWanted ? "Pause" : "Play";
    if (!isWanted) return;
    if (time >= data.span[1]) goTo(data.span[0]);
    let before = null;
    playing = requestAnimationFrame(function advance(now) {
      goTo(time + (Math.min(now - (before ?? now), LONGEST_FRAME) / 1000) * chosen("speed"));
      before = now;
      if (time < data.span[1] && isOnDisplay()) playing = requestAnimationFrame(advance);
      else play(false);
    });
  }

  /* The scrubber, with a band for each disruption. */
  function showSpan() {
    const [start, end] = data.span;
    const percent = (seconds) => `${(100 * seconds) / (end - start)}%`;
    Object.assign(slider, { min: start, max: end });
    const bands = data.marks.map((mark) => {
      const band = made("i", mark.role);
      Object.assign(band.style, { left: percent(mark.start - start), width: percent(mark.end - mark.start) });
      return band;
    });
    byId("scrubber").firstChild.replaceChildren(...bands);
    Object.assign(byId("scrubber").dataset, { start: clock(start), end: clock(end) });
  }

  const select = (train) => dash.commands.send("select", { trains: [train] });

  function stepTrain(step) {
    const trains = moment.trains.map(({ journey }) => journey.train).sort();
    const at = trains.indexOf(frame.selected[0]);
    const next = trains.at(at < 0 ? Math.min(step, 0) : (at + step) % trains.length);
    if (next && !same(frame.selected, [next])) select(next);
  }

  function look(change) {
    const next = { ...seen, ...change };
    if (!same(next, seen)) dash.set_props("map-seen", { data: (seen = next) });
  }

  /* A new revision takes the map to `opens`, or `around` a case's disruptions, whatever the user's zoom. */
  const lookAfresh = (opens, around = null) => look({ opens, around, zoom: opens, revision: seen.revision + 1 });

  function zoom(factor, centre) {
    const { xaxis, yaxis } = layer.plot.layout;
    const [left, right, bottom, top] = seen.zoom ?? [...xaxis.range, ...yaxis.range];
    const [x, y] = centre ?? [(left + right) / 2, (bottom + top) / 2];
    const [across, up] = [(factor * (right - left)) / 2, (factor * (top - bottom)) / 2];
    lookAfresh([x - across, x + across, y - up, y + up]);
  }

  /* To its start, and close enough to tell its ends apart. */
  function visit({ start, pieces }) {
    goTo(start);
    const ends = pieces.flat();
    const extent = (axis) => Math.max(...ends.map((at) => layer.pixels[at][axis])) - Math.min(...ends.map((at) => layer.pixels[at][axis]));
    const middle = (axis) => ends.reduce((sum, at) => sum + layer.spots[at][axis], 0) / ends.length;
    const pixels = Math.hypot(extent(0), extent(1));
    zoom(pixels ? Math.min(1, pixels / 50) : 1, [middle(0), middle(1)]);
  }

  /* The minute on the clock, unless the scenario's own clock has gone past it. */
  const blockFrom = () => Math.max(time - (time % 60), Math.ceil(data.now / 60) * 60);

  function blockageOn(section) {
    const isHere = (piece) => same(piece, section);
    const from = Math.max(time, blockFrom());
    return data.marks.find(({ role, start, end, pieces }) => role === "blocked" && start <= from && from < end && pieces.some(isHere));
  }

  function about({ train, section }) {
    if (building()) return [section.slice(0, building() === "tracks" ? 2 : 1).map((at) => data.names[at]).join(" – "), `A click ${clickChoice().text}`];
    if (train) return [`${train.journey.train} · line ${train.journey.line}`, whereIs(train, data.names)];
    const blockage = blockageOn(section);
    const offer = `Click to block it from ${clock(blockFrom())} to ${clock(blockFrom() + 60 * chosen("length"))}`;
    return [section.map((at) => data.names[at]).join(" – "), blockage ? `Blocked until ${clock(blockage.end)}` : offer];
  }

  function under(event) {
    const { left, top } = layer.plot.getBoundingClientRect();
    const point = [event.clientX - left, event.clientY - top];
    const found = isInStep() && layer.find(point, data.sections, !building());
    const away = (at) => Math.hypot(point[0] - layer.pixels[at][0], point[1] - layer.pixels[at][1]);
    if (building() && found.section) found.section = found.section.toSorted((one, other) => away(one) - away(other));
    return { point, ...found };
  }

  function hover(event) {
    const found = event.type === "pointermove" && !event.buttons ? under(event) : {};
    layer.point(found.section);
    tip.hidden = !(found.train || found.section);
    if (tip.hidden) return;
    about(found).forEach((text, at) => write(tip.children[at], text));
    const [x, y] = found.point;
    tip.style.left = `${Math.max(0, Math.min(x + 14, layer.size[0] - tip.offsetWidth - 4))}px`;
    tip.style.top = `${y > layer.size[1] - 70 ? y - 56 : y + 16}px`;
  }

  /* What was under the pointer when it went down counts, since trains move on. */
  function press(down) {
    if (down.button) return;
    const { train, section } = under(down);
    const release = (up) => {
      if (Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) >= SMALLEST_DRAG) return;
      if (train) return select(train.journey.train);
      const [station, neighbour] = (section ?? []).map((at) => data.stations[at]);
      if (section && building()) return dash.commands.send("build", { kind: building(), station, neighbour });
      if (!section || blockageOn(section)) return;
      const start = blockFrom(); // marked at once, so that a double click blocks it once
      data = { ...data, marks: [...data.marks, { role: "blocked", number: "+", start, end: start + 60 * chosen("length"), pieces: [section], words: ["", "Adding…"] }] };
      dash.commands.send("block_section", { between: [station, neighbour], time: start, minutes: chosen("length") });
      render();
    };
    document.addEventListener("pointerup", release, { once: true });
  }

  function attach(plot) {
    layer = new Layer(byId("map-layer"), plot);
    board = new Board(byId("map-board"), { select, visit });
    slider = Object.assign(made("input"), { type: "range", step: 60, ariaLabel: "Time on the map" });
    slider.oninput = () => goTo(Number(slider.value));
    byId("scrubber").append(made("div"), slider);
    tip = byId("map-layer").appendChild(Object.assign(made("div", "map-tip"), { hidden: true }));
    tip.append(made("b"), made("span"));
    for (const type of ["plotly_afterplot", "plotly_relayouting", "plotly_relayout"]) plot.on(type, () => [layer.measure(), render()]);
    for (const type of ["pointermove", "pointerleave"]) plot.addEventListener(type, hover);
    plot.on("plotly_relayout", reportView);
    plot.addEventListener("pointerdown", press);
    plot.overlayTraces = () => layer.traces(clock(time));
    byId("play").addEventListener("click", () => data && play(playing === null));
    byId("map-zoom-in").addEventListener("click", () => zoom(1 / ZOOM_STEP));
    byId("map-zoom-out").addEventListener("click", () => zoom(ZOOM_STEP));
    byId("map-zoom-fit").addEventListener("click", () => lookAfresh(null, seen.asked.case));
    byId("map-zoom-all").addEventListener("click", () => lookAfresh(null));
    layer.measure();
    if (data) showSpan();
    render();
  }

  /* Nothing is asked for while another chart is on display. */
  function ask(plan, view, choices, { network, disruptions, settings }, { opened }, { corridor, window, lines = [] }, asked) {
    const [timetable, period, now] = [view?.timetable ?? null, choices?.period ?? null, settings.now ?? settings.past?.until ?? null];
    const { stations = {}, sections = [] } = settings.infrastructure ?? {};
    const built = [...Object.keys(stations), ...sections.flatMap(({ between }) => between)];
    const next = { case: { network, disruptions }, opened, plan, timetable, corridor, window, lines, period, now, built };
    return view?.chart !== "map" || same(next, asked) ? dash.no_update : next;
  }

  function readView(_change, view, asked) {
    const plot = document.querySelector("#map .js-plotly-plot");
    if (view?.chart !== "map" || !asked || !plot?.layout) return;
    if (!layer) attach(plot);
    const isOther = seen.asked?.opened !== asked.opened;
    look({
      size: [plot.clientWidth, plot.clientHeight],
      asked: { ...asked, plan: null, timetable: null, period: null },
      ...(isOther && { opens: null, around: asked.case, zoom: null, revision: seen.revision + 1 }),
    });
  }

  /* The server chooses the names that fit, so it hears of each zoom and each change of size. */
  function reportView(change) {
    const { layout, clientWidth, clientHeight } = layer.plot;
    const zoomed = "xaxis.range[0]" in change && { zoom: [...layout.xaxis.range, ...layout.yaxis.range] };
    if (isOnDisplay()) look({ size: [clientWidth, clientHeight], ...zoomed });
  }

  function opening() {
    const first = data.marks.length ? Math.min(...data.marks.map(({ start }) => start)) : (data.span[0] + data.span[1]) / 2;
    return first - (first % 60);
  }

  /* For Present, which stops the map when it leaves it. */
  function rewind(plays, isShown) {
    if (!data || !slider) return;
    if (isShown) goTo(opening() + (plays ? 0 : 60));
    play(plays);
  }

  /* A new scenario opens at its first disruption, and a newly selected train when it runs. */
  function receive(sent, newFrame) {
    const [before, wasSelected] = [data, frame?.selected];
    [data, frame] = [sent, newFrame];
    if (!data) return;
    if (before?.opened !== data.opened) time = opening();
    const own = data.journeys.filter(({ train }) => train === frame.selected[0]);
    const isNews = !same(wasSelected, frame.selected) || !same(before?.span, data.span);
    if (isNews && own.length && !own.some(({ times, until }) => times[0] <= time && time < until)) time = own[0].times[0];
    if (slider) showSpan();
    goTo(time);
  }

  dash.playback = { ask, readView, receive, rewind, stepTrain, skip: (seconds) => goTo(time + seconds) };
})();
