/* Lists whose rows have a `focus`: they follow the selection and the line filter.
   See components/dashboard/grids.py. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});
  const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
  const LOADING_PAUSE = 100; // milliseconds
  const filtered = new WeakSet();
  let selected = [];
  let passing = null; // the trains that the line filter lets through, or null for all

  const isOfSelected = (row) => Boolean(row?.focus?.trains.some((train) => selected.includes(train)));

  /* A grid that has not been drawn yet will ask for itself. */
  function withGrid(id, use) {
    window.dash_ag_grid.getApiAsync(id).then((grid) => grid.isDestroyed() || use(grid), () => {});
  }

  function sendFocus(click, id) {
    const focus = click && window.dash_ag_grid.getApi(id).getRowNode(click.rowId)?.data.focus;
    if (focus) dash.commands.send("look_at", { focus });
  }

  /* Marks the rows of the selected trains. Says whether the row that was clicked must let go. */
  function followSelection(trains, clicked, id) {
    selected = trains ?? [];
    const isOwn = same(clicked?.[0]?.focus?.trains ?? [], selected);
    withGrid(id, (grid) => {
      for (const node of grid.getRenderedNodes()) node.updateData(node.data);
      if (!isOwn && selected.length) grid.ensureNodeVisible((node) => isOfSelected(node.data));
    });
    return !isOwn;
  }

  /* Selected trains always show. */
  function filterLists(trains, chosen) {
    const before = passing;
    passing = trains && new Set([...trains, ...chosen]);
    if (passing || before) filterAll();
  }

  /* After a reload, the filter may be known before Dash has loaded the grids. */
  function filterAll() {
    if (!document.getElementById("turns")) return setTimeout(filterAll, LOADING_PAUSE);
    for (const list of document.querySelectorAll(".details .tab-pane .dated[id]")) {
      withGrid(list.id, (grid) => filter(list, grid));
    }
  }

  function filter(list, grid) {
    if (!filtered.has(grid)) {
      filtered.add(grid);
      grid.addEventListener("modelUpdated", () => count(list, grid));
      grid.updateGridOptions({
        isExternalFilterPresent: () => Boolean(passing),
        doesExternalFilterPass: ({ data }) => data.focus?.trains.some((train) => passing.has(train)) ?? true,
      });
    }
    grid.onFilterChanged();
  }

  /* The tab's own count is of all rows. */
  function count(list, grid) {
    const tab = document.getElementById(list.closest(".tab-pane").getAttribute("aria-labelledby"));
    const isCounted = passing && grid.getGridOption("rowData")?.length;
    if (tab) tab.dataset.shown = isCounted ? `${grid.getDisplayedRowCount()} shown` : "";
  }

  window.dashAgGridFunctions = { ...window.dashAgGridFunctions, isOfSelected };
  dash.grids = { sendFocus, followSelection, filterLists };
})();
