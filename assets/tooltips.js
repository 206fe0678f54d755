/* The meaning of a term, for the pointer and the keyboard alike. A control's title, which browsers
   show only to the pointer, is shown too when Tab reaches the control. */
(function () {
  "use strict";

  const GAP = 6; // pixels
  const LINGER = 150; // milliseconds, so that it does not flicker between neighbouring terms
  const tip = Object.assign(document.createElement("div"), { id: "tooltip", role: "tooltip", hidden: true });
  let described = null;
  let leaving = null;
  let isTabbing = false;

  function show(element, meaning) {
    hide();
    described = element;
    element.setAttribute("aria-describedby", tip.id);
    document.body.append(Object.assign(tip, { textContent: meaning, hidden: false }));
    const { left, top, bottom } = element.getBoundingClientRect();
    const fitsBelow = bottom + GAP + tip.offsetHeight < innerHeight;
    const x = Math.max(GAP, Math.min(left, innerWidth - tip.offsetWidth - GAP));
    tip.style.translate = `${Math.round(x)}px ${Math.round(fitsBelow ? bottom + GAP : top - GAP - tip.offsetHeight)}px`;
  }

  function hide() {
    clearTimeout(leaving);
    described?.removeAttribute("aria-describedby");
    described = null;
    tip.hidden = true;
  }

  document.addEventListener("pointerover", ({ target }) => {
    const term = target.closest?.("[data-meaning]");
    clearTimeout(leaving);
    if (term) show(term, term.dataset.meaning);
    else if (described && described !== document.activeElement) leaving = setTimeout(hide, LINGER);
  });
  document.addEventListener("focusin", ({ target }) => {
    const meaning = target.dataset?.meaning ?? (isTabbing && target.closest("[title]")?.title);
    if (meaning) show(target, meaning);
  });
  document.addEventListener("keydown", ({ key }) => {
    isTabbing = key === "Tab";
    if (key !== "Shift") hide();
  }, true);
  document.addEventListener("pointerdown", () => (isTabbing = false), true);
  document.addEventListener("focusout", hide);
  document.addEventListener("wheel", hide, { passive: true });
})();
