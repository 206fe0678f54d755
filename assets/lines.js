/* The line filter. The frame holds it; the legend and the picker beside it change it. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});
  const MOST_NAMED = 3;
  const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
  const counted = new WeakSet();
  let chosen = [];
  let passing = null; // the trains that the lists show, or null for all

  function follow(frame, picked, options, _clears, frameId) {
    const causes = dash.callback_context.triggered.map((cause) => cause.prop_id);
    chosen = frame.lines ?? [];
    if (causes.includes("all-lines.n_clicks")) chosen = [];
    else if (same(causes, ["line-filter.value"])) chosen = picked ?? [];
    if (!same(chosen, frame.lines ?? [])) dash.set_props(frameId, { data: { ...frame, lines: chosen } });
    const names = chosen.length > MOST_NAMED ? `${chosen.length} of ${options.length} lines` : `line${chosen.length > 1 ? "s" : ""} ${chosen.join(", ")}`;
    const notice = chosen.length ? `Charts and lists show only ${names}. The key figures count all.` : "";
    document.getElementById("filter-notice").textContent = notice;
    return same(chosen, picked) ? dash.no_update : chosen;
  }

  function toggle({ target }) {
    const lines = JSON.parse(target.closest?.("#legend [data-lines]")?.dataset.lines ?? "null");
    if (!lines) return;
    const others = chosen.filter((line) => !lines.includes(line));
    dash.set_props("line-filter", { value: others.length < chosen.length ? others : [...chosen, ...lines] });
  }

  /* Any list below the chart whose rows name their trains. Selected trains always show. */
  function filterLists(trains, frame) {
    const before = passing;
    passing = trains && new Set([...trains, ...frame.selected]);
    if (!passing && !before) return;
    for (const grid of document.querySelectorAll(".details .tab-pane .dated[id]")) {
      window.dash_ag_grid.getApiAsync(grid.id).then((api) => filter(grid, api), () => {});
    }
  }

  function filter(grid, api) {
    if (!counted.has(api)) {
      counted.add(api);
      api.addEventListener("modelUpdated", () => count(grid, api));
      api.updateGridOptions({
        isExternalFilterPresent: () => Boolean(passing),
        doesExternalFilterPass: ({ data }) => data.focus?.trains.some((train) => passing.has(train)) ?? true,
      });
    }
    api.onFilterChanged();
  }

  /* The tab's own count is of all rows. */
  function count(grid, api) {
    const pane = grid.closest(".tab-pane");
    const tab = pane.closest(".details").querySelectorAll(".nav-link")[[...pane.parentNode.children].indexOf(pane)];
    const rows = api.getDisplayedRowCount();
    tab.dataset.shown = passing && api.getGridOption("rowData")?.length ? `${rows} shown` : "";
  }

  document.addEventListener("click", toggle);
  dash.lines = { follow, filterLists };
})();
