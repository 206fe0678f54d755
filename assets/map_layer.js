/* What lies over the map and moves: trains, their numbers, and disruptions that come and go. */
(function () {
  "use strict";

  const ARROW = "M-6 -3.8H2.5L7 0L2.5 3.8H-6Z";
  const RING = "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0 -8 0";
  const ASIDE = 6; // pixels to the right of the line, so that trains pass each other
  const REACH = 9; // pixels within which the pointer is on a train or a section
  const CROWD = 70; // with more trains in sight they are smaller, and only late ones are named
  const LETTER = 6.4;
  const escaped = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
  const between = ([x, y], [toX, toY], share) => [x + (toX - x) * share, y + (toY - y) * share];
  const overlap = (one, other) => one[0] < other[2] && other[0] < one[2] && one[1] < other[3] && other[1] < one[3];

  function added(parent, tag, attributes = {}) {
    return set(parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag)), attributes);
  }

  function set(element, attributes) {
    for (const [name, value] of Object.entries(attributes)) {
      if (element.getAttribute(name) !== `${value}`) element.setAttribute(name, value);
    }
    return element;
  }

  function distanceToPiece(point, from, to) {
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    const share = ((point[0] - from[0]) * dx + (point[1] - from[1]) * dy) / (dx * dx + dy * dy || 1);
    const [x, y] = between(from, to, Math.min(Math.max(share, 0), 1));
    return Math.hypot(point[0] - x, point[1] - y);
  }

  const strokes = (line) => line.slice(1).map((to, at) => [line[at], to]);

  /* The point at a share of a line's length, and the line's angle there. */
  function along(line, share) {
    const parts = strokes(line).map(([from, to]) => ({ from, to, length: Math.hypot(to[0] - from[0], to[1] - from[1]) }));
    let left = share * parts.reduce((sum, { length }) => sum + length, 0);
    while (parts.length > 1 && left > parts[0].length) left -= parts.shift().length;
    const { from, to, length } = parts[0];
    return [...between(from, to, left / (length || 1)), Math.atan2(to[1] - from[1], to[0] - from[0])];
  }

  function nearest(things, distance) {
    const measured = things.map((thing) => [distance(thing), thing]).filter(([far]) => far <= REACH);
    return measured.sort(([one], [other]) => one - other)[0]?.[1];
  }

  class MapLayer {
    constructor(holder, plot) {
      this.plot = plot;
      const svg = added(holder, "svg", { "aria-hidden": true });
      this.route = added(svg, "path", { class: "route" });
      this.pointed = added(svg, "path", { class: "pointed" });
      this.marks = added(svg, "g");
      this.trains = added(svg, "g", { class: "dated" });
      this.badges = added(svg, "g");
      this.drawn = new Map();
      this.shown = [];
    }

    /* Again whenever the map is zoomed, moved or redrawn. */
    measure() {
      const { xaxis, yaxis, width, height } = this.plot._fullLayout;
      const share = (value, [from, to]) => (value - from) / (to - from);
      this.spots = this.plot.layout.meta?.spots ?? [];
      this.size = [width, height];
      this.bends = this.plot.layout.meta?.bends ?? {};
      this.pixel = ([x, y]) => [share(x, xaxis.range) * width, (1 - share(y, yaxis.range)) * height];
      this.pixels = this.spots.map(this.pixel);
      const corner = this.plot.getBoundingClientRect();
      this.names = [...this.plot.querySelectorAll(".textpoint text")]
        .map((name) => name.getBoundingClientRect())
        .map((box) => [box.left - corner.left, box.top - corner.top, box.right - corner.left, box.bottom - corner.top]);
    }

    /* Through these stations, along the true line where that is known. In the map's units. */
    course(stations) {
      const onward = ([one, other]) => [...(this.bends[[one, other]] ?? this.bends[[other, one]]?.toReversed() ?? []), this.spots[other]];
      return [this.spots[stations[0]], ...strokes(stations).flatMap(onward)];
    }

    line(stations) {
      return this.course(stations).map(this.pixel);
    }

    path(pieces) {
      return pieces.map((piece) => `M${this.line(piece).join("L")}`).join("");
    }

    clear() {
      this.draw({ marks: [], trains: [], routes: [] });
    }

    draw({ marks, trains, routes }) {
      set(this.route, { d: this.path(routes) });
      this.taken = [...this.names];
      this.drawMarks(marks);
      this.drawTrains(trains);
    }

    drawMarks(marks) {
      this.marked = marks;
      for (const group of [this.marks, this.badges]) {
        while (group.children.length > marks.length) group.lastChild.remove();
      }
      marks.forEach(({ pieces, role, number, isInForce }, at) => {
        const look = `${role} ${isInForce ? "in-force" : "idle"}`;
        set(this.marks.children[at] ?? added(this.marks, "path"), { class: `mark ${look}`, d: this.path(pieces) });
        const badge = this.badges.children[at] ?? added(this.badges, "g");
        if (!badge.firstChild) [added(badge, "rect", { x: -8, y: -8, width: 16, height: 16, rx: 3 }), added(badge, "text", { y: 4 })];
        if (badge.textContent !== `${number}`) badge.lastChild.textContent = number;
        set(badge, { class: `number ${look}`, transform: `translate(${this.badgePlace(pieces[pieces.length >> 1])})` });
      });
    }

    /* Beside the middle of a piece, where it covers no name. */
    badgePlace(piece) {
      const [x, y, heading] = along(this.line(piece), 0.5);
      const around = (far) => [-2, 2, -1, 1, -3, 3].map((turn) => heading + (turn * Math.PI) / 4).map((angle) => [x + far * Math.cos(angle), y + far * Math.sin(angle)]);
      const box = ([x, y]) => [x - 9, y - 9, x + 9, y + 9];
      const places = [...around(24), ...around(38)];
      const place = places.find((each) => this.isFree(box(each))) ?? places[0];
      this.taken.push(box(place));
      return place.join(" ");
    }

    isFree(box) {
      const isInside = box[0] >= 0 && box[1] >= 0 && box[2] <= this.size[0] && box[3] <= this.size[1];
      return isInside && !this.taken.some((other) => overlap(box, other));
    }

    /* The selected come first, then the latest: they get the room for their numbers. */
    drawTrains(trains) {
      const inSight = ({ x, y }) => x > -20 && y > -20 && x < this.size[0] + 20 && y < this.size[1] + 20;
      this.shown = trains.map((train) => this.placed(train)).filter(inSight);
      const isCrowded = this.shown.length > CROWD;
      const aside = isCrowded ? ASIDE / 2 : ASIDE;
      for (const train of this.shown) {
        [train.x, train.y] = [train.x + train.right[0] * aside, train.y + train.right[1] * aside];
        if (!isCrowded) this.taken.push([train.x - 5, train.y - 5, train.x + 5, train.y + 5]);
      }
      const gone = new Map(this.drawn);
      for (const train of this.shown) {
        gone.delete(train.journey);
        const group = this.drawn.get(train.journey) ?? this.addTrain(train.journey);
        const [shape, label] = group.children;
        const scale = train.isSelected ? 1.35 : isCrowded ? 0.6 : 1;
        const look = ["train", train.isLate && "late", train.isTurning && "turning", train.isSelected && "selected"];
        set(group, { class: look.filter(Boolean).join(" "), transform: `translate(${train.x.toFixed(1)} ${train.y.toFixed(1)})` });
        set(shape, { d: train.isTurning ? RING : ARROW, transform: `rotate(${train.angle.toFixed()}) scale(${scale})` });
        this.name(label, train, train.isSelected || train.isLate || !(isCrowded || train.isTurning));
      }
      for (const [journey, group] of gone) [group.remove(), this.drawn.delete(journey)];
    }

    placed(train) {
      const [x, y, angle] = along(this.line(train.heading), train.origin === train.destination ? 1 : train.share);
      return { ...train, x, y, angle: (angle * 180) / Math.PI, right: [-Math.sin(angle), Math.cos(angle)] };
    }

    addTrain(journey) {
      const group = added(this.trains, "g", { "data-train": journey.train });
      added(group, "path").style.color = `light-dark(${journey.colour}, ${window.dash_component_api.getLayout("chart-themes").props.data.colours[journey.colour]})`;
      const label = added(group, "text");
      added(label, "tspan").textContent = journey.number;
      added(label, "tspan", { class: "minutes" });
      this.drawn.set(journey, group);
      return group;
    }

    /* On the train's own side of the line if there is room, or else on the other. */
    name(label, train, isWanted) {
      if (label.lastChild.textContent !== train.lateness) label.lastChild.textContent = train.lateness;
      const half = ((train.journey.number.length + train.lateness.length) * LETTER) / 2;
      const places = [10, 16, -10 - 2 * ASIDE].map((gap) => [
        train.right[0] * (gap + Math.sign(gap) * half),
        train.right[1] * (gap + Math.sign(gap) * 5),
      ]);
      const box = ([dx, dy]) => [train.x + dx - half, train.y + dy - 6, train.x + dx + half, train.y + dy + 6];
      const place = isWanted && (places.find((each) => this.isFree(box(each))) ?? (train.isSelected && places[0]));
      train.isNamed = Boolean(place);
      set(label, { display: place ? "inline" : "none" });
      if (!place) return;
      this.taken.push(box(place));
      set(label, { x: place[0].toFixed(), y: (place[1] + 4).toFixed() });
    }

    /* The train under a pixel, or else the section. */
    find(point, sections, withTrains) {
      const train = withTrains && nearest(this.shown, ({ x, y }) => Math.hypot(point[0] - x, point[1] - y));
      if (train) return { train };
      const distance = (ends) => Math.min(...strokes(this.line(ends)).map((stroke) => distanceToPiece(point, ...stroke)));
      return { section: nearest(sections, distance) };
    }

    point(section) {
      set(this.pointed, { d: section ? this.path([section]) : "" });
    }

    /* The same moment as Plotly traces, for a picture of the map. */
    traces(clock) {
      const { xaxis, yaxis } = this.plot.layout;
      const unmeasured = (pixel, length, [from, to]) => from + (pixel / length) * (to - from);
      const across = (x) => unmeasured(x, this.size[0], xaxis.range);
      const up = (y) => unmeasured(this.size[1] - y, this.size[1], yaxis.range);
      const marks = this.marked.filter((mark) => mark.isInForce).map(({ role, pieces }) => {
        const [x, y] = [0, 1].map((axis) => pieces.flatMap((piece) => [...this.course(piece).map((spot) => spot[axis]), null]));
        const color = role.endsWith("blocked") ? "#c62f3e" : "#b97509";
        const line = { color, width: 7, dash: role === "partly-blocked" ? "3px,3px" : "solid" };
        return { type: "scatter", meta: `map-${role}`, mode: role === "held" ? "markers" : "lines", x, y, line, marker: { color, size: 16 } };
      });
      const each = (read) => this.shown.map(read);
      const trains = {
        type: "scatter",
        mode: "markers+text",
        x: each(({ x }) => across(x)),
        y: each(({ y }) => up(y)),
        text: each((train) => (train.isNamed ? escaped(train.journey.number) + train.lateness : "")),
        textposition: each(({ right }) => (right[0] < 0 ? "middle left" : "middle right")),
        textfont: { color: each((train) => (train.isLate ? "#c62f3e" : "#17212f")) },
        marker: {
          size: 11,
          symbol: each((train) => (train.isTurning ? "circle-open" : "triangle-right")),
          angle: each((train) => train.angle),
          color: each((train) => train.journey.colour),
        },
      };
      const time = { type: "scatter", mode: "text", x: [across(48)], y: [up(22)], text: [clock], textfont: { size: 18 } };
      return [...marks, trains, time];
    }
  }

  (window.turnbackMap ??= {}).Layer = MapLayer;
})();
