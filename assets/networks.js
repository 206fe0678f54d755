/* What the Networks page does in the browser: uploads, edits, and the map's view and selection. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});
  const NO_TOKEN = 401;
  const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
  const megabytes = (bytes) => (bytes / 1e6).toFixed(1);
  let sending = null;

  const complain = (text) => dash.commands.showProblem(text);

  /* In the line of the import's own status. */
  function showProgress(text) {
    dash.set_props("import-status", { children: text });
    dash.set_props("import-stop", { disabled: !text });
  }

  /* Dash's own upload, and fetch, say nothing until all is sent. */
  function upload(files) {
    if (!files.length || !document.getElementById("import-stop").disabled) return;
    const title = files.length === 1 ? files[0].name : `${files.length} files`;
    const size = files.reduce((sum, file) => sum + file.size, 0);
    const { mostBytes, shown } = document.getElementById("network-drop").dataset;
    const most = Number(mostBytes);
    if (size > most) {
      return complain(`${title}: more than ${most / 1e6} MB; keep to a part of the network.`);
    }
    const form = new FormData();
    form.append("shown", shown);
    for (const file of files) form.append("file", file);
    const request = (sending = new XMLHttpRequest());
    request.upload.onprogress = ({ loaded, total }) =>
      showProgress(`Uploading ${title}: ${megabytes(loaded)} of ${megabytes(total)} MB`);
    request.onloadend = () => {
      const isCancelled = sending === null;
      sending = null;
      if (request.status === 200) return dash.commands.send("follow_import", request.response);
      if (request.status === NO_TOKEN) return window.location.reload(); // which asks for it
      showProgress("");
      if (!isCancelled) complain(`${title} could not be sent. Choose files, not a folder, and check the server.`);
    };
    request.open("POST", "uploads");
    request.responseType = "json";
    request.setRequestHeader("X-Turnback", "upload");
    complain("");
    showProgress(`Uploading ${title}`);
    request.send(form);
  }

  const chooser = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  chooser.onchange = () => {
    upload([...chooser.files]);
    chooser.value = ""; // so that the same file can be chosen again
  };
  document.addEventListener("click", ({ target }) => {
    if (target.closest?.("#network-drop")) chooser.click();
    if (!target.closest?.("#import-stop")) return;
    const request = sending;
    sending = null;
    request?.abort();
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

  /* At once, so that it goes before the click that ended the typing. A row knows its network and table. */
  function sendCell({ data, colDef: { field }, newValue, oldValue }) {
    if ((newValue ?? "") === (oldValue ?? "")) return false;
    const [key, table] = data.of;
    const text = typeof newValue === "boolean" ? (newValue ? "yes" : "no") : String(newValue ?? "").trim();
    data[field] = newValue;
    dash.commands.send("correct_cell", { key, table, row: data.id, column: field, text });
    return true;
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
      return [JSON.parse(value.rowId), dash.no_update];
    }
    const stations = click.points[0].customdata;
    const table = stations.length === 1 ? "stations" : "sections";
    const grid = window.dash_ag_grid.getApi(`${table}-grid`);
    const row = grid.getRowNode(JSON.stringify(stations));
    grid.setGridOption("quickFilterText", "");
    row?.setSelected(true, true);
    if (row) grid.ensureNodeVisible(row, "middle");
    dash.commands.send("set_value", { path: ["networks", "tab"], value: table });
    return [stations, ""];
  }

  dash.networks = { findRows, readMapView, select };

  (window.dashAgGridFunctions ??= {}).sendCell = sendCell;

  /* Cells hold text, and 10 tracks are more than 9. */
  const collator = new Intl.Collator(undefined, { numeric: true });
  (window.dashAgGridFunctions ??= {}).naturalOrder = (one, other) =>
    one - other || collator.compare(one, other);
})();
