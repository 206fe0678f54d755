/* Undo and redo of the scenario. A step also remembers the plan that was on display with it. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});
  const MOST_STEPS = 200;
  const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
  let steps = [];
  let at = 0;
  let opened = null;
  let typingIn = null; // all that is typed in one visit to a field is one step

  function record(entries, settings, jobs, { opened: scenario }) {
    const step = { entries, settings, jobs };
    if (scenario !== opened) {
      [steps, at, opened, typingIn] = [[step], 0, scenario, null];
    } else if (same([entries, settings], [steps[at].entries, steps[at].settings])) {
      steps[at] = step;
    } else {
      const field = isSetting(document.activeElement) ? document.activeElement : null;
      const isTyping = field?.type === "text" && same(entries, steps[at].entries);
      const goesOn = isTyping && field === typingIn;
      steps = [...steps.slice(0, goesOn ? at : at + 1), step].slice(-MOST_STEPS);
      at = steps.length - 1;
      typingIn = isTyping ? field : null;
    }
    return [at === 0, at === steps.length - 1];
  }

  function travel(_undo, _redo, _values, isIdle) {
    const { triggered_id: button, states_list: states } = dash.callback_context;
    const step = steps[at + (button === "undo" ? -1 : 1)];
    if (!step) throw dash.PreventUpdate;
    const left = steps[at];
    [at, typingIn] = [steps.indexOf(step), null];
    const changed = (part) => (same(step[part], left[part]) ? dash.no_update : step[part]);
    const values = states[0].map((control) => valueOf(control.id, step.settings));
    // A solve that is under way keeps its place, so that it can still be followed and stopped.
    return [changed("entries"), changed("settings"), isIdle ? changed("jobs") : dash.no_update, values];
  }

  /* The reverse of `writeSettings` in turnback.js. */
  function valueOf(id, settings) {
    const [path, unset] = [JSON.parse(id.setting), JSON.parse(id.unset)];
    const held = path.reduce((group, key) => group?.[key], settings);
    if (path.length === 1 && typeof unset === "boolean") return held !== undefined && held !== null;
    return held ?? unset ?? "";
  }

  function isSetting(element) {
    return Boolean(element?.id?.includes('"setting"'));
  }

  document.addEventListener("focusout", () => (typingIn = null));

  /* Other fields keep the browser's own undo, and so do the pages that have no scenario. */
  document.addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key)) return;
    const isText = event.target.matches?.("textarea, input:not([type=checkbox], [type=radio])");
    const button = document.getElementById(key === "y" || event.shiftKey ? "redo" : "undo");
    if (isText && event.target.value && !isSetting(event.target)) return;
    if (!button?.checkVisibility({ visibilityProperty: true })) return;
    if (document.querySelector(".modal.show")) return;
    event.preventDefault();
    button.click();
  });

  dash.history = { record, travel };
})();
