/* The train card, and the selection in the tables. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});
  const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
  const isSeen = (element) => element?.checkVisibility({ visibilityProperty: true });
  let clicks = 0;
  let selected = [];
  let inputsOfCard = null;
  let callWasClicked = false;

  /* See components/dashboard/panels/steering/actions.py. */
  document.addEventListener("click", ({ target }) => {
    const button = target.closest?.("button[data-store]");
    if (!button) return;
    const data = { value: JSON.parse(button.dataset.value), count: ++clicks };
    const box = button.closest(".typed")?.querySelector("input");
    dash.set_props(button.dataset.store, { data: box ? { ...data, typed: box.value } : data });
  });

  /* It listens first, so that an Escape which closes a menu is not taken for the card's. */
  window.addEventListener(
    "keydown",
    ({ key, target }) => {
      if (key === "Enter" && target.matches?.(".typed input")) {
        target.closest(".typed").querySelector("button").click();
      }
      const popups = ".dropdown-menu.show, .dash-dropdown-content, .modal.show, dialog[open]";
      const close = document.querySelector("[data-store=steer-close]");
      if (key === "Escape" && isSeen(close) && !document.querySelector(popups)) close.click();
    },
    true,
  );

  /* The server hears only of changes that alter the card, and of none while it is closed. */
  function askForCard(frame, choice, plan, entries, settings, page, before) {
    const isOpen = frame.selected.length > 0 && ["", "#what-if"].includes(page ?? "");
    if (!frame.selected.length) return [before ? null : dash.no_update, true];
    if (!isOpen) return [dash.no_update, true];
    const asked = { selected: frame.selected, train: frame.selected[0], place: null, plan };
    const isChoice = dash.callback_context.triggered.some((at) => at.prop_id === "steer-call.data");
    if (isChoice && choice && frame.selected.includes(choice.value[0])) {
      [asked.train, asked.place] = choice.value;
      callWasClicked = asked.place !== null;
    } else if (same(before?.selected, frame.selected)) {
      [asked.train, asked.place] = [before.train, before.place ?? chosenPlace(before.train)];
    }
    const inputs = [entries, settings];
    const isNews = !same(asked, before) || !same(inputs, inputsOfCard);
    inputsOfCard = inputs;
    return [isNews ? asked : dash.no_update, false];
  }

  /* The call that the server picked stays put once a pin has been set on it. */
  function chosenPlace(train) {
    if (!document.querySelector("#card-call [aria-pressed=true]")) return null;
    const row = document.querySelector("#card-calls [aria-pressed=true]");
    const [shown, place] = JSON.parse(row?.dataset.value ?? "[]");
    return shown === train ? place : null;
  }

  let lastShown = null;
  function showChosenCall() {
    setTimeout(() => {
      const row = document.querySelector("#card-calls [aria-pressed=true]");
      if (row?.dataset.value === lastShown) return;
      lastShown = row?.dataset.value;
      row?.scrollIntoView({ block: callWasClicked ? "nearest" : "center" });
      const pane = document.querySelector("#train-card .pane");
      pane.scrollTop = callWasClicked ? document.getElementById("card-call").offsetTop : 0;
      callWasClicked = false;
    }, 50);
  }

  const isOfSelected = (row) => Boolean(row?.focus?.trains.some((train) => selected.includes(train)));

  /* Marks the rows of the selected trains. Says whether the row that was clicked must let go. */
  function followSelection(frame, clicked, id) {
    selected = frame.selected;
    const isOwn = same(clicked?.[0]?.focus.trains ?? [], selected);
    window.dash_ag_grid.getApiAsync(id).then(
      (grid) => markRows(grid, !isOwn),
      () => {}, // it has not been drawn yet, and will ask for itself
    );
    return !isOwn;
  }

  function markRows(grid, scrolls) {
    if (grid.isDestroyed()) return;
    for (const node of grid.getRenderedNodes()) node.updateData(node.data);
    if (scrolls && selected.length) grid.ensureNodeVisible((node) => isOfSelected(node.data));
  }

  window.dashAgGridFunctions = { ...window.dashAgGridFunctions, isOfSelected };
  dash.steering = { askForCard, showChosenCall, followSelection };
})();
