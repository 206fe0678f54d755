/* Controls are drawn from the document, and send a command when the user changes them.
   See `Command` and `bound` in components/dashboard/state/commands.py. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});
  const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
  const shown = new Map(); // by control: the last value that it was given or has reported
  let ids = [];
  let typing = null; // {key, visit}: the text box that knows more than the document

  function* controls() {
    for (const id of ids) {
      const props = window.dash_component_api.getLayout(id)?.props;
      if (props) yield { id, props, key: JSON.stringify(id), path: JSON.parse(id.path), unset: JSON.parse(id.unset) };
    }
  }

  /* As the document holds it. What is not a number stays text, for the server to explain. */
  function read({ inputmode, value }) {
    if (typeof value !== "string") return value ?? null;
    if (value.trim() === "") return null;
    return inputmode === "decimal" && Number.isFinite(Number(value)) ? Number(value) : value;
  }

  /* A picker drops a value that it does not offer, which is not the user's doing. */
  function offers({ id, options }, value) {
    const isOffered = (wanted) => options.some((option) => (option.value ?? option) === wanted);
    return !("picker" in id) || value === null || value === "" || [value].flat().every(isOffered);
  }

  function collectControls() {
    for (const { id, props, key, path, unset } of controls()) {
      const before = shown.get(key);
      if (props.value === undefined || before === undefined || same(props.value, before)) continue;
      shown.set(key, props.value);
      const value = read(props);
      if (!offers(props, before) && [value ?? []].flat().length < [before].flat().length) continue;
      const visit = typing?.key === key ? typing.visit : dash.commands.newId();
      typing = props.type === "text" && document.activeElement?.id === inPage(id) ? { key, visit } : null;
      if (id.sends) dash.commands.enqueue(id.sends, { value }, visit);
      else dash.commands.enqueue("set_value", { path, value: same(value, unset) ? null : value }, visit);
    }
  }

  /* Not while commands are under way, when the controls know more than the document. */
  function drawControls() {
    collectControls();
    if (dash.commands.isWaiting()) return;
    for (const { id, props, key, path, unset } of controls()) {
      const held = dash.commands.valueAt(path) ?? unset;
      const wanted = typeof unset === "boolean" ? Boolean(held) : held;
      if (props.value !== undefined && (typing?.key === key || same(read(props), wanted))) {
        shown.set(key, props.value);
        continue;
      }
      const value = (offers(props, wanted) ? wanted : null) ?? (props.type === "text" ? "" : null);
      shown.set(key, value);
      if (!same(value, props.value)) dash.set_props(id, { value });
    }
  }

  const inPage = (id) => JSON.stringify(id, Object.keys(id).sort());

  function endTyping() {
    collectControls();
    typing = null;
  }

  function followControls() {
    ids = dash.callback_context.inputs_list.slice(0, 2).flat().map((control) => control.id);
    drawControls();
    return dash.no_update;
  }

  function triggered(value, ...rest) {
    const [name, names] = rest.pop();
    if (value === null || value === undefined) return;
    const [{ id, property }] = dash.callback_context.inputs_list;
    if (["contents", "clickData"].includes(property)) dash.set_props(id, { [property]: null }); // the same may come again
    dash.commands.send(name, Object.fromEntries([value, ...rest].map((given, at) => [names[at], given ?? null])));
  }

  /* A menu's item takes no attributes, so its content has them. */
  document.addEventListener("click", ({ target, detail }) => {
    const control = target.closest?.("button, a");
    const source = control?.matches("[data-command]") ? control : control?.querySelector(":scope > [data-command]");
    if (!source || (detail > 1 && !("repeats" in source.dataset))) return;
    if (!source.dataset.asks || window.confirm(source.dataset.asks)) dash.commands.send(...JSON.parse(source.dataset.command));
  });

  document.addEventListener("focusout", () => {
    endTyping();
    setTimeout(drawControls);
  });

  document.addEventListener("keydown", (event) => {
    const { key, target } = event;
    const isText = target.matches?.("textarea, input:not([type=checkbox], [type=radio])");
    const form = isText && !target.matches("textarea, [type=search]") && target.closest("[data-enter]");
    if (key === "Enter" && form) dash.commands.send(...JSON.parse(form.dataset.enter));
    if ((event.ctrlKey || event.metaKey) && !event.altKey && ["z", "y"].includes(key?.toLowerCase())) {
      travel(event, isText);
    }
  });

  /* Other fields keep the browser's own undo, and so do the pages that have no scenario. */
  function travel(event, isText) {
    const way = event.key.toLowerCase() === "y" || event.shiftKey ? "redo" : "undo";
    if (isText && event.target.value && !event.target.id.includes('[\\"case\\"')) return;
    if (!document.getElementById(way)?.checkVisibility({ visibilityProperty: true })) return;
    if (event.target.closest?.("[role=dialog]")) return;
    event.preventDefault();
    dash.commands.send(way);
  }

  dash.commands = { ...dash.commands, followControls, endTyping, drawControls, triggered };
})();
