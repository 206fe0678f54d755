/* The whole screen, the keys and the playback of Present. See components/dashboard/what_if/presenting.py. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});
  const KEYS = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 };
  const [INCIDENT, PLAYBACK] = [0, 2];
  const step = () => dash.commands.valueAt(["presenting", "step"]) ?? null;
  let shown = null;

  /* A browser gives the whole screen only during a click. */
  document.addEventListener("click", ({ target }) => {
    if (target.closest?.("#present")) document.documentElement.requestFullscreen?.().catch(() => {});
  });
  document.addEventListener("fullscreenchange", () => {
    if (!document.fullscreenElement && step() !== null) dash.commands.send("stop_presenting", {});
  });

  document.addEventListener("keydown", (event) => {
    if (step() === null || !(KEYS[event.key] || event.key === "Escape")) return;
    event.preventDefault();
    event.stopPropagation();
    if (KEYS[event.key]) dash.commands.send("present", { step: step() + KEYS[event.key] });
    else dash.commands.send("stop_presenting", {});
  }, true);

  document.addEventListener("document-shown", () => {
    if (step() === null && document.fullscreenElement) document.exitFullscreen();
    if (step() === shown) return;
    shown = step();
    if (shown === null) delete document.body.dataset.presenting;
    else document.body.dataset.presenting = shown;
    dash.playback.rewind(shown === PLAYBACK, shown === INCIDENT || shown === PLAYBACK);
    window.dispatchEvent(new Event("resize"));
  });
})();
