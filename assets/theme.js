/* Light or dark. The page's head loads this, so the theme is set before anything is painted. */
(function () {
  "use strict";

  const KEPT = "turnback-theme";
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)");

  /* The charts listen: see scripts/chart_theme.js. */
  function show(theme) {
    if (root.dataset.bsTheme === theme) return;
    root.dataset.bsTheme = theme;
    document.dispatchEvent(new Event("theme-shown"));
  }

  /* What this browser remembers. One that refuses storage remembers until the page is closed. */
  const unsaved = new Map();
  const preferences = {
    get(key) {
      try {
        return localStorage.getItem(key);
      } catch {
        return unsaved.get(key) ?? null;
      }
    },
    set(key, value) {
      try {
        if (value === null) localStorage.removeItem(key);
        else localStorage.setItem(key, value);
      } catch {
        unsaved.set(key, value);
      }
    },
  };

  const usual = () => (system.matches ? "dark" : "light");
  const follow = () => show(preferences.get(KEPT) ?? usual());

  /* Switching back to the system's theme follows the system again. */
  function toggle() {
    const next = root.dataset.bsTheme === "dark" ? "light" : "dark";
    preferences.set(KEPT, next === usual() ? null : next);
    follow();
  }

  system.addEventListener("change", follow);
  addEventListener("storage", follow);
  addEventListener("beforeprint", () => show("light"));
  addEventListener("afterprint", follow);
  document.addEventListener("click", ({ target }) => target.closest?.("#theme-switch") && toggle());
  window.turnbackPreferences = preferences;
  follow();
})();
