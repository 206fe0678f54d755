/* Shortcuts. Most press a button, so they work when it does.
   components/dashboard/shell/help_menu.py lists them. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});
  const TYPING = "input:not([type=radio], [type=checkbox], [type=range]), textarea, select, [contenteditable], .dash-dropdown-content";
  const PRESSED_BY_SPACE = "button, a, summary, input:not([type=range], [type=radio]), [role=tab], .ag-cell, .ag-header-cell";
  const FOCUSABLE = "a[href], button:not(:disabled), input:not(:disabled), select, [tabindex='0']";
  const REPEATING = "+=-,.np";
  const KEPT = "turnback-single-keys";
  const byId = (id) => document.getElementById(id);
  const isInSight = (element) => Boolean(element?.getClientRects().length) && getComputedStyle(element).visibility === "visible";
  const isMap = () => isInSight(byId("map-panel"));
  const usesSingleKeys = () => window.turnbackPreferences.get(KEPT) !== "off";

  /* Each action says whether it did anything; if not, the key is left to the browser. */
  function press(element) {
    if (!isInSight(element) || element.disabled) return false;
    element.click();
    return true;
  }

  function stepTrain(step) {
    if (isMap()) dash.playback.stepTrain(step);
    else if (isInSight(byId("diagram"))) dash.commands.send("step_train", { step });
    else return false;
    return true;
  }

  const zoom = (how) => press(byId(`map-zoom-${how}`)) || press(byId(`zoom-${how}`));
  const skip = (seconds) => isMap() && (dash.playback.skip(seconds), true);
  const ACTIONS = {
    s: () => press(byId("solve")),
    x: () => press(byId("solve-stop")),
    a: () => isInSight(document.querySelector("aside")) && (dash.commands.send("add_disruption"), true),
    l: () => press(document.querySelector("#line-filter button")),
    t: () => press(byId("theme-switch")),
    "?": () => press(byId("open-help")),
    "+": () => zoom("in"),
    "=": () => zoom("in"),
    "-": () => zoom("out"),
    f: () => zoom("fit"),
    n: () => stepTrain(1),
    p: () => stepTrain(-1),
    ",": () => skip(-60),
    ".": () => skip(60),
    " ": (target) => !target.closest(PRESSED_BY_SPACE) && press(byId("play")),
  };

  function act(key, target) {
    if (/^[1-9]$/.test(key)) return press(document.querySelectorAll("#chart-kind label")[key - 1]);
    return ACTIONS[key.toLowerCase()]?.(target);
  }

  document.addEventListener("keydown", (event) => {
    const { key = "", target } = event;
    const hasModifier = event.metaKey || ((event.ctrlKey || event.altKey) && !event.getModifierState("AltGraph"));
    if (hasModifier || event.isComposing || !target.closest || target.closest(TYPING)) return;
    if (key === "Enter" && target.matches(".ag-cell:not(.network-grid *)")) return target.click();
    if (key.length !== 1 || (event.repeat && !REPEATING.includes(key))) return;
    if (usesSingleKeys() && !document.querySelector(".modal.show") && act(key, target)) event.preventDefault();
  });

  /* To the first control of whichever page is on display. */
  function skipAhead() {
    const page = document.querySelector(":is(.other-page, .subpage):not(.away)") ?? document.querySelector("main");
    [...page.querySelectorAll(FOCUSABLE)].find(isInSight)?.focus();
  }

  document.addEventListener("click", ({ target }) => {
    if (target.closest?.("[data-skip]")) skipAhead();
    if (target.closest?.("#close-help, #start-tour")) dash.set_props("help", { is_open: false });
  });

  /* The switch in Help shows the preference when it is drawn, and sets it when it is flipped. */
  dash.keyboard = {
    useSingleKeys(isOn) {
      if (typeof isOn !== "boolean") return usesSingleKeys();
      window.turnbackPreferences.set(KEPT, isOn ? null : "off");
      return dash.no_update;
    },
  };
})();
