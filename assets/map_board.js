/* The words beside the map: what runs, what is late and what is blocked at the time on the clock. */
(function () {
  "use strict";

  const MOST_LATE = 6;
  const MOST_MARKS = 12;
  const twoDigits = (number) => `${Math.floor(number)}`.padStart(2, "0");
  const clock = (time) => `${twoDigits(time / 3600)}:${twoDigits((time / 60) % 60)}`;
  const made = (tag, className = "") => Object.assign(document.createElement(tag), { className });

  function write(element, text) {
    if (element.textContent !== `${text}`) element.textContent = text;
  }

  function whereIs(train, names) {
    const { origin, destination, journey } = train;
    if (train.isTurning) return `At ${names[origin]}, becomes ${journey.becomes} at ${clock(journey.until)}`;
    const place = origin === destination ? `At ${names[origin]}` : `${names[origin]} → ${names[destination]}`;
    return `${place}, ${train.delay >= 60 ? `${Math.floor(train.delay / 60)} min late` : "on time"}`;
  }

  function standing({ start, end, isInForce }, time) {
    if (isInForce) return `In force until ${clock(end)}`;
    return time < start ? `Starts at ${clock(start)}` : `Cleared at ${clock(end)}`;
  }

  /* Its buttons stay while their words change, so that neither a click nor the focus is lost. */
  class List {
    constructor(holder, title) {
      this.section = holder.appendChild(made("section"));
      this.section.appendChild(made("h3")).textContent = title;
      this.rows = this.section.appendChild(made("div"));
    }

    show(rows) {
      this.section.hidden = !rows.length;
      while (this.rows.children.length > rows.length) this.rows.lastChild.remove();
      rows.forEach(({ words, look, onclick }, at) => {
        const row = this.rows.children[at] ?? this.rows.appendChild(made("button"));
        if (!row.firstChild) row.append(made("b"), made("span"), made("small"));
        words.forEach((text, part) => write(row.children[part], text));
        if (row.className !== look) row.className = look;
        row.onclick = onclick;
      });
    }
  }

  class MapBoard {
    /* `actions` has `select(train)` and `visit(mark)`. */
    constructor(holder, actions) {
      this.actions = actions;
      this.counts = ["running", "late"].map((word) => Object.assign(made("strong"), { id: `trains-${word}` }));
      const tiles = holder.appendChild(made("div", "counts dated"));
      for (const [at, word] of ["Running", "Late"].entries()) tiles.appendChild(made("div")).append(word, this.counts[at]);
      this.selected = new List(holder, "Selected");
      this.marks = new List(holder, "Disruptions");
      this.late = new List(holder, "Latest trains");
      this.hint = holder.appendChild(made("p", "hint"));
    }

    show({ time, trains, marks }, data, selected) {
      const late = trains.filter((train) => train.isLate).sort((one, other) => other.delay - one.delay);
      write(this.counts[0], trains.filter((train) => !train.isTurning).length);
      write(this.counts[1], late.length);
      const row = (id, train) => ({
        words: [train?.journey.number ?? id, train?.lateness.trim() ?? "", train ? whereIs(train, data.names) : "Not running at this time"],
        look: "train",
        onclick: () => this.actions.select(id),
      });
      this.selected.show(selected.map((id) => row(id, trains.find((train) => train.journey.train === id))));
      this.late.show(late.slice(0, MOST_LATE).map((train) => row(train.journey.train, train)));
      const listed = marks.length > MOST_MARKS ? marks.filter((mark) => mark.isInForce).slice(0, MOST_MARKS) : marks;
      this.marks.show(
        listed.map((mark) => ({
          words: [mark.number, mark.words[1], standing(mark, time)],
          look: `mark ${mark.role} ${mark.isInForce ? "in-force" : "idle"}`,
          onclick: () => this.actions.visit(mark),
        })),
      );
      const source = data.is_plan ? "" : "This is the planned timetable. ";
      write(this.hint, `${source}Click a section to block it from the time on the clock, or a train to select it.`);
    }
  }

  Object.assign((window.turnbackMap ??= {}), { Board: MapBoard, clock, whereIs, write, made });
})();
