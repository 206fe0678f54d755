/* The Training page: a class's links, what this browser remembers, and the replay.
   See components/dashboard/training/. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});
  const PAGE = "#training";
  const REMEMBERED = 30;
  const REVIEWED = ["training", "chart", "review"];
  const inLink = (name) => new URLSearchParams(window.location.search).get(name);

  /* Under a trainee's link there is no other page. */
  function keepToClass() {
    if (!inLink("drill")) return;
    document.documentElement.classList.add("in-class");
    if (window.location.hash !== PAGE) window.location.replace(PAGE);
  }

  /* The secret leaves the address, which may be on a classroom's wall. */
  function followResultsLink() {
    const secret = inLink("class");
    if (secret) {
      dash.commands.send("watch_class", { secret });
      dash.set_props("address", { search: "" });
    }
    return dash.no_update;
  }

  function remember(key, known) {
    if (!key || known?.[0] === key) return dash.no_update;
    return [key, ...(known ?? []).filter((each) => each !== key)].slice(0, REMEMBERED);
  }

  /* Whether the replay stands still, the same for its button, and its minute. */
  function replay(_clicks, _ticks, _marks, isStill, at, first, last) {
    const from = (still, minute = dash.no_update) => [still, String(!still), minute];
    const source = dash.callback_context.triggered_id;
    if (source === "replay-slider") return from(true, last);
    if (source === "replay-play") return from(!isStill, isStill && at >= last ? first : at);
    // It waits for each frame, or a slow server would never get to show one.
    if (document.querySelector('#drill-chart[data-dash-is-loading="true"]')) return from(isStill);
    const isShown = document.getElementById("replay-play").checkVisibility({ visibilityProperty: true });
    return isShown && at < last ? from(isStill, at + 1) : from(true);
  }

  /* The comparison with the optimiser has no clock, so a replay turns to the diagram. */
  function showReplayed(at, last) {
    if (!at) return [null, ""];
    // Dash's slider takes no name, and its label does not reach it.
    document.querySelector("#replay-slider [role=slider]")?.setAttribute("aria-label", "Time of the replay");
    if (at < last && !dash.commands.valueAt(REVIEWED)) dash.commands.send("set_value", { path: REVIEWED, value: "diagram" });
    const two = (number) => String(Math.floor(number)).padStart(2, "0");
    return [at * 60, `${two(at / 60)}:${two(at % 60)}`];
  }

  keepToClass();
  window.addEventListener("hashchange", keepToClass);
  dash.training = { followResultsLink, remember, replay, showReplayed };
})();
