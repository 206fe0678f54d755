/* Keeps the tab's document, and the commands that the server has yet to carry out on it.
   See components/dashboard/state/. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});
  const FOCUS_TRIES = 40;
  const FOCUS_PAUSE = 50;
  const REFUSED = "The server could not take that change. It may be too large.";
  const published = new Map();
  let parts = {};
  let storageKey = null;
  let tab = null; // {state, fingerprint, outbox}
  let isSending = false;

  const newId = () => crypto.getRandomValues(new Uint32Array(3)).reduce((id, part) => id + part.toString(36), "c");
  const step = (group, key) => (Array.isArray(group) ? group.at(Number(key)) : group?.[key]);
  const valueAt = (path) => path.reduce(step, tab.state.document) ?? null;

  function start({ version, parts: declared, opening }) {
    [parts, storageKey] = [declared, `turnback-document-${version}`];
    tab = JSON.parse(sessionStorage.getItem(storageKey)) ?? { ...opening, outbox: [] };
    setTimeout(() => {
      show({});
      flush();
    });
    return Object.entries(parts).map(([id, path]) => {
      published.set(id, JSON.stringify(valueAt(path)));
      return valueAt(path);
    });
  }

  /* If there is too little room, the history goes first, and then what is still to be sent. */
  function keep() {
    const brief = { ...tab, state: { ...tab.state, undo: [], redo: [] } };
    for (const kept of [tab, brief, { ...brief, outbox: [] }]) {
      try {
        return sessionStorage.setItem(storageKey, JSON.stringify(kept));
      } catch {
        sessionStorage.removeItem(storageKey);
      }
    }
  }

  function enqueue(name, args, visit = null) {
    tab.outbox.push({ id: newId(), name, arguments: args, visit });
    keep();
    markOutdated();
    flush();
  }

  /* What was typed just before goes first, even if Dash has not yet reported it. */
  function send(name, args = {}) {
    dash.commands.endTyping();
    enqueue(name, args);
  }

  async function flush() {
    if (isSending || !tab.outbox.length) return;
    isSending = true;
    document.body.classList.add("waiting");
    const commands = [...tab.outbox];
    const response = await fetch("commands", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ state: tab.state, commands }),
    });
    const { effects, ...answer } = response.ok ? await response.json() : { effects: { problem: REFUSED } };
    tab = { ...tab, ...answer, outbox: tab.outbox.slice(commands.length) };
    isSending = false;
    document.body.classList.remove("waiting");
    keep();
    show(effects);
    flush();
  }

  function show({ page, focus, problem, download }) {
    for (const [id, path] of Object.entries(parts)) {
      const text = JSON.stringify(valueAt(path));
      if (text !== published.get(id)) dash.set_props(id, { data: valueAt(path) });
      published.set(id, text);
    }
    dash.commands.drawControls();
    markOutdated();
    document.dispatchEvent(new Event("document-shown"));
    for (const way of ["undo", "redo"]) {
      const disabled = !tab.state[way].length;
      if (published.get(way) !== disabled) dash.set_props(way, { disabled });
      published.set(way, disabled);
    }
    if (problem !== undefined) showProblem(problem);
    if (page && page !== window.location.hash) dash.set_props("address", { hash: page });
    if (download) dash.set_props("download", { data: { ...download, asked: newId() } });
    if (focus) giveFocus(focus, FOCUS_TRIES);
  }

  function showProblem(text) {
    if (!text && document.getElementById("message").hidden) return;
    dash.set_props("message-text", { children: text });
    dash.set_props("message", { hidden: !text });
  }

  function giveFocus(selector, tries) {
    const element = document.querySelector(selector);
    element?.focus();
    if (tries && (!element || element !== document.activeElement)) {
      setTimeout(giveFocus, FOCUS_PAUSE, selector, tries - 1);
    }
  }

  /* A control shows an edit before the server has heard of it, and no result is current then. */
  function markOutdated() {
    if (!tab) return;
    const isEdited = tab.outbox.some((command) => command.visit && command.arguments.path?.[0] === "case");
    for (const result of document.querySelectorAll("[data-made-for]")) {
      const madeFor = result.dataset.madeFor;
      result.toggleAttribute("data-outdated", Boolean(madeFor) && (isEdited || madeFor !== tab.fingerprint));
    }
  }

  new MutationObserver(markOutdated).observe(document.documentElement, {
    childList: true,
    subtree: true,
    attributeFilter: ["data-made-for"],
  });

  const isWaiting = () => !tab || tab.outbox.length > 0;
  dash.commands = { ...dash.commands, start, send, enqueue, newId, valueAt, isWaiting, showProblem };
})();
