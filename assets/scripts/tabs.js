/* Shows the tab that the document names. See components/dashboard/tabs.py. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});
  const offered = (row) => [...row.children].filter((tab) => !tab.hidden);
  const pathOf = (row) => JSON.parse(row.dataset.path);

  function show(row, key) {
    const chosen = offered(row).find((tab) => tab.dataset.key === key) ?? offered(row)[0];
    for (const tab of row.children) {
      const isChosen = tab === chosen;
      if (tab.ariaSelected === `${isChosen}`) continue;
      Object.assign(tab, { ariaSelected: `${isChosen}`, tabIndex: isChosen ? 0 : -1 });
      tab.classList.toggle("active", isChosen);
      document.getElementById(`${tab.id}-pane`).classList.toggle("active", isChosen);
    }
  }

  /* Not while commands are under way, when the page knows more than the document. */
  function showAll() {
    if (dash.commands?.isWaiting?.() ?? true) return;
    for (const row of document.querySelectorAll("[role=tablist][data-path]")) {
      show(row, dash.commands.valueAt(pathOf(row)));
    }
  }

  function choose(tab) {
    show(tab.parentNode, tab.dataset.key);
    dash.commands.send("set_value", { path: pathOf(tab.parentNode), value: tab.dataset.key });
    tab.focus();
  }

  const tabOf = ({ target }) => target.closest?.("[data-path] > [role=tab]");

  document.addEventListener("click", (event) => tabOf(event) && choose(tabOf(event)));
  document.addEventListener("keydown", (event) => {
    const tab = tabOf(event);
    if (!tab || event.altKey) return;
    const all = offered(tab.parentNode);
    const at = all.indexOf(tab);
    const next = { ArrowLeft: at - 1, ArrowRight: (at + 1) % all.length, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    choose(all.at(next));
  });

  document.addEventListener("document-shown", showAll);
  new MutationObserver(showAll).observe(document.documentElement, {
    childList: true,
    subtree: true,
    attributeFilter: ["hidden"],
  });
})();
