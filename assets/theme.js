/* Light or dark. The page's head loads this, so the theme is set before anything is painted.

   Figures are always light, and so are their exports. In the dark theme each element that a chart
   has painted is given a counterpart of its colour, which base.css shows on screen only. */
(function () {
  "use strict";

  const KEPT = "turnback-theme";
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)");
  const PAINTS = { fill: "fill", stroke: "stroke", color: "color", background: "background-color" };
  const PAINTED = "[style], pattern > *";
  const NAMED = { white: "rgb(255, 255, 255)", black: "rgb(0, 0, 0)" };
  const PAPER = [24, 31, 41];
  const INK = [228, 233, 240];

  /* The colours of components/figures/style.py, chosen to stay apart on the dark paper. */
  const counterparts = new Map(
    Object.entries({
      "#ffffff": "#181f29",
      "#17212f": "#e4e9f0",
      "#5b6778": "#a0abba",
      "#c62f3e": "#f47680",
      "#b97509": "#e5a63c",
      "#0f7d56": "#4cc596",
      "#1667c4": "#6cb0f7",
      "#0072b2": "#3d9be0",
      "#e69f00": "#f0b030",
      "#009e73": "#25bd90",
      "#cc79a7": "#e79cc6",
      "#332288": "#9484f0",
      "#56b4e9": "#a3dcfa",
      "#d55e00": "#f07c2e",
      "#882255": "#d9578f",
      "#999933": "#bdbd55",
      "#222222": "#dddddd",
    }).map((pair) => pair.map((hex) => hex.match(/\w\w/g).map((byte) => parseInt(byte, 16)).join(", "))),
  );

  const clamped = (value, least, most) => Math.min(Math.max(value, least), most);
  const luma = ([red, green, blue]) => (0.2126 * red + 0.7152 * green + 0.0722 * blue) / 255;

  /* Greys and washes swap light for dark and keep their hue. Strong colours stay bright. */
  function derived(channels) {
    const light = luma(channels);
    const chroma = (Math.max(...channels) - Math.min(...channels)) / 255;
    const swapped = clamped((1 - light) / 0.87, 0, 1);
    const strength = clamped((chroma - 0.42) / 0.2, 0, 1);
    const share = swapped + strength * Math.max(0, 0.55 - swapped);
    const moved = (channel, at) => PAPER[at] + share * (INK[at] - PAPER[at]) + channel - 255 * light;
    return channels.map((channel, at) => Math.round(clamped(moved(channel, at), 0, 255))).join(", ");
  }

  /* Browsers give an element's style as rgb() or rgba(), unless it is a colour's name. */
  function darkened(colour) {
    const [, channels, opacity = "1"] = /^rgba?\((\d+, \d+, \d+)(?:, ([\d.]+))?\)$/.exec(NAMED[colour] ?? colour) ?? [];
    if (!channels) return "";
    if (!counterparts.has(channels)) counterparts.set(channels, derived(channels.split(", ").map(Number)));
    return `rgba(${counterparts.get(channels)}, ${opacity})`;
  }

  function repaint(element) {
    for (const [name, property] of Object.entries(PAINTS)) {
      const dark = darkened(element.style.getPropertyValue(property) || element.getAttribute(property));
      if (dark !== element.style.getPropertyValue(`--dark-${name}`)) element.style.setProperty(`--dark-${name}`, dark);
    }
  }

  const watcher = new MutationObserver((changes) => {
    const changed = new Set();
    for (const { type, target, addedNodes } of changes) {
      if (type === "attributes") changed.add(target);
      for (const node of addedNodes) {
        if (node.style) [node, ...node.querySelectorAll(PAINTED)].forEach((element) => changed.add(element));
      }
    }
    changed.forEach(repaint);
    watcher.takeRecords(); // its own changes
  });

  function show(theme) {
    root.dataset.bsTheme = theme;
    watcher.disconnect();
    if (theme !== "dark") return;
    root.querySelectorAll(PAINTED).forEach(repaint);
    watcher.observe(root, { subtree: true, childList: true, attributeFilter: ["style", "fill", "stroke"] });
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
