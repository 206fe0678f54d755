/* A short tour, offered once. It covers nothing but its own card, and the page works throughout. */
(function () {
  "use strict";

  const KEPT = "turnback-tour";
  const GAP = 12; // pixels
  const STEPS = [
    {
      title: "Welcome to Turnback",
      text: "Draw a disruption, and get a checked plan in seconds. The tour takes half a minute.",
    },
    {
      at: ".chart .canvas",
      title: "Draw what is blocked",
      text: "Time runs across, stations run down, and each path is a train. Drag a rectangle to block a stretch of line.",
    },
    {
      at: ".summary",
      title: "Solve, and see what it costs",
      text: "Solve finds which trains turn, wait or are cancelled. Every plan is checked against the rules before you see it.",
    },
    {
      at: ".details",
      title: "Question the plan",
      text: "The lists hold every decision. Click a row or a train to see why it is late, and to pin a decision of your own.",
    },
    {
      at: "#chart-kind",
      title: "Look at it another way",
      text: "The map plays the plan back, and a click on it blocks a section. Click a line in the legend to see only that line.",
    },
    {
      at: ".top-bar",
      title: "Go further",
      text: "Save… keeps, shares and downloads your work. The other pages compare plans, follow passengers and open your own network. Press ? for the keys, the glossary and this tour.",
    },
  ];
  const made = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const button = (textContent, look, onclick) => made("button", { textContent, className: `btn btn-sm ${look}`, onclick });
  const ring = made("div", { id: "tour-ring" });
  const card = made("div", { id: "tour", role: "dialog", ariaLabel: "Tour" });
  let step = null;

  function show(wanted) {
    step = wanted;
    const isLast = step === STEPS.length - 1;
    const onward = button(step ? (isLast ? "Done" : "Next") : "Show me around", "btn-primary", () => (isLast ? end() : show(step + 1)));
    const actions = made("div", { className: "actions" });
    actions.append(made("span", { textContent: step ? `${step} of ${STEPS.length - 1}` : "" }));
    if (!isLast) actions.append(button(step ? "Skip" : "No thanks", "btn-plain", end));
    if (step > 1) actions.append(button("Back", "btn-plain", () => show(step - 1)));
    actions.append(onward);
    card.replaceChildren(made("h2", { textContent: STEPS[step].title }), made("p", { textContent: STEPS[step].text }), actions);
    document.body.prepend(card); // first for the Tab key
    place();
    if (step) onward.focus(); // the offer leaves the focus where it is
  }

  /* Below what it speaks of, or else above it. */
  function place() {
    const box = step && document.querySelector(STEPS[step].at)?.getBoundingClientRect();
    card.removeAttribute("style");
    if (!box) return ring.remove();
    document.body.append(ring);
    Object.assign(ring.style, { left: `${box.left}px`, top: `${box.top}px`, width: `${box.width}px`, height: `${box.height}px` });
    const { offsetWidth: width, offsetHeight: height } = card;
    const top = box.bottom + height + 2 * GAP < innerHeight ? box.bottom + GAP : Math.max(GAP, box.top - height - GAP);
    const left = Math.max(GAP, Math.min(box.left + (box.width - width) / 2, innerWidth - width - GAP));
    Object.assign(card.style, { left: `${left}px`, top: `${top}px` });
  }

  function end() {
    if (card.contains(document.activeElement)) document.getElementById("open-help")?.focus();
    step = null;
    card.remove();
    ring.remove();
  }

  const isWhatIf = () => ["", "#what-if"].includes(location.hash);

  function offerOnceDrawn() {
    const waiting = new MutationObserver(() => {
      if (!document.querySelector("#diagram .trace") || !isWhatIf()) return;
      waiting.disconnect();
      window.turnbackPreferences.set(KEPT, "seen");
      show(0);
    });
    waiting.observe(document.body, { childList: true, subtree: true });
  }

  /* Getting on with something else declines the offer. */
  for (const type of ["pointerdown", "change"]) {
    document.addEventListener(type, ({ target }) => step === 0 && !card.contains(target) && end(), true);
  }
  document.addEventListener("keydown", ({ key }) => key === "Escape" && step !== null && end());
  document.addEventListener("click", ({ target }) => {
    if (!target.closest?.("#start-tour")) return;
    if (!isWhatIf()) location.hash = "#what-if";
    setTimeout(() => show(1), 100); // once Help has given the focus back
  });
  addEventListener("hashchange", () => !isWhatIf() && end());
  addEventListener("resize", place);
  if (!window.turnbackPreferences.get(KEPT)) offerOnceDrawn();
})();
