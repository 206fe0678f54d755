/* What the Networks page does in the browser: uploads, edits, and the map's view and selection. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});
  const IMPORT_STORE = "import-v1";
  const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
  const megabytes = (bytes) => (bytes / 1e6).toFixed(1);
  let sending = null;

  function complain(text) {
    dash.set_props("import-progress", { hidden: true });
    dash.set_props("message-text", { children: text });
    dash.set_props("message", { hidden: false });
  }

  function showProgress(sent, size) {
    dash.set_props("import-step", { children: `${megabytes(sent)} of ${megabytes(size)} MB` });
    dash.set_props("import-bar", { style: { width: `${size ? (100 * sent) / size : 0}%` } });
  }

  /* Dash's own upload, and fetch, say nothing until all is sent. */
  function upload(files) {
    if (!files.length || !document.getElementById("import-progress").hidden) return;
    const title = files.length === 1 ? files[0].name : `${files.length} files`;
    const size = files.reduce((sum, file) => sum + file.size, 0);
    const most = Number(document.getElementById("network-drop").dataset.mostBytes);
    if (size > most) {
      return complain(`${title}: more than ${most / 1e6} MB; keep to a part of the network.`);
    }
    const form = new FormData();
    for (const file of files) form.append("file", file);
    const request = (sending = new XMLHttpRequest());
    const failed = () =>
      complain(`${title} could not be sent. Choose files, not a folder, and check the server.`);
    request.upload.onprogress = (event) => showProgress(event.loaded, event.total);
    request.onload = () =>
      request.status === 200 ? dash.set_props(IMPORT_STORE, { data: request.response }) : failed();
    request.onerror = failed;
    request.onabort = () => dash.set_props("import-progress", { hidden: true });
    request.onloadend = () => (sending = null);
    request.open("POST", "uploads");
    request.responseType = "json";
    request.setRequestHeader("X-Turnback", "upload");
    dash.set_props("message", { hidden: true });
    dash.set_props("import-title", { children: `Uploading ${title}` });
    dash.set_props("import-progress", { hidden: false });
    showProgress(0, size);
    request.send(form);
  }

  const chooser = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  chooser.onchange = () => {
    upload([...chooser.files]);
    chooser.value = ""; // so that the same file can be chosen again
  };
  document.addEventListener("click", ({ target }) => {
    if (target.closest?.("#network-drop")) chooser.click();
    if (target.closest?.("#import-cancel")) sending?.abort();
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!event.target.closest?.("#networks-page")) return;
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") upload([...event.dataTransfer.files]);
    });
  }

  /* Adds changed cells to the tab's edits. A row knows its network and its table. */
  function noteEdits(...inputs) {
    const edits = structuredClone(inputs.at(-1));
    for (const { data, colId } of dash.callback_context.triggered.flatMap((t) => t.value ?? [])) {
      const [network, table] = data.of;
      const value = data[colId] ?? "";
      const row = (((edits[network] ??= {})[table] ??= {})[data.id] ??= {});
      row[colId] = typeof value === "boolean" ? (value ? "yes" : "no") : String(value).trim();
    }
    return edits;
  }

  function findRows(text, ...grids) {
    for (const id of grids) window.dash_ag_grid.getApi(id)?.setGridOption("quickFilterText", text);
  }

  function readMapView(change, seen, graphId) {
    const plot = document.querySelector(`#${graphId} .js-plotly-plot`);
    if (!change || !plot?.layout) return dash.no_update;
    const next = { ...seen, size: [plot.clientWidth, plot.clientHeight] };
    if ("xaxis.range[0]" in change) {
      next.zoom = [...plot.layout.xaxis.range, ...plot.layout.yaxis.range];
      next.revision = plot.layout.uirevision;
    }
    return same(next, seen) ? dash.no_update : next;
  }

  /* A row's id is the JSON list of its stations, which is also what a point on the map carries. */
  function select(click) {
    const { prop_id: source, value } = dash.callback_context.triggered[0];
    if (!source.endsWith("clickData")) {
      return [JSON.parse(value.rowId), dash.no_update, dash.no_update];
    }
    const stations = click.points[0].customdata;
    const table = stations.length === 1 ? "stations" : "sections";
    const grid = window.dash_ag_grid.getApi(`${table}-grid`);
    const row = grid.getRowNode(JSON.stringify(stations));
    grid.setGridOption("quickFilterText", "");
    row?.setSelected(true, true);
    if (row) grid.ensureNodeVisible(row, "middle");
    return [stations, table, ""];
  }

  dash.networks = { noteEdits, findRows, readMapView, select };

  /* Cells hold text, and 10 tracks are more than 9. */
  const collator = new Intl.Collator(undefined, { numeric: true });
  (window.dashAgGridFunctions ??= {}).naturalOrder = (one, other) =>
    one - other || collator.compare(one, other);
})();
