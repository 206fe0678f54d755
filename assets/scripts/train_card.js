/* The train card; see components/dashboard/what_if/steering/card.py. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});
  const POPUPS = ".dropdown-menu.show, .dash-dropdown-content, .modal.show, dialog[open]";
  const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
  let isCallChosen = false;
  let lastShown = null;

  /* Gives what the server needs to draw the card, and whether it is hidden. */
  function ask(selected, chosen, data, plan, news, page) {
    if (!selected?.length || !["", "#what-if"].includes(page ?? "")) return [dash.no_update, true];
    const call = same(chosen?.selected, selected) ? chosen : { selected, train: selected[0], place: null };
    isCallChosen = call.place !== null;
    return [{ ...call, plan: plan ?? null, case: data, news: news ?? null }, false];
  }

  function showChosenCall() {
    setTimeout(() => {
      const row = document.querySelector("#card-calls [aria-pressed=true]");
      if (row?.dataset.command === lastShown) return;
      lastShown = row?.dataset.command;
      row?.scrollIntoView({ block: isCallChosen ? "nearest" : "center" });
      const pane = document.querySelector("#train-card .pane");
      pane.scrollTop = isCallChosen ? document.getElementById("card-call").offsetTop : 0;
    }, 50);
  }

  /* Escape closes the form that has the keyboard, or else the card. It listens first, so that an
     Escape which closes a menu is not taken for either. */
  function closeOnEscape({ key, target }) {
    if (key !== "Escape" || document.querySelector(POPUPS)) return;
    const isOpen = document.getElementById("train-card")?.checkVisibility({ visibilityProperty: true });
    if (target.closest?.("#disruption-form")) dash.commands.send("close_disruption_form");
    else if (isOpen) dash.commands.send("choose_train", { value: null });
  }

  window.addEventListener("keydown", closeOnEscape, true);
  dash.trainCard = { ask, showChosenCall };
})();
