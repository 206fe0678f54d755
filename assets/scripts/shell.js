/* The switch between pages, saved links, dialogs and the message box. See components/dashboard/shell/. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});

  /* The server hears only of a page's first visit, when it is built. */
  function showPage(hash, { address, css }, isBuilt) {
    if (hash !== address) return [`${css} away`, dash.no_update];
    return [css, isBuilt ? dash.no_update : true];
  }

  /* The key leaves the address, or a reload would undo what is changed from now on. */
  function followLink() {
    const address = new URL(window.location);
    const key = address.searchParams.get("saved");
    if (key === null) return;
    dash.commands.send("open_saved", { key });
    address.searchParams.delete("saved");
    window.history.replaceState(null, "", address);
    window.dispatchEvent(new PopStateEvent("popstate"));
  }

  function closeDialog() {
    const closer = document.querySelector(".modal.show [data-closes]");
    if (closer) dash.commands.send(...JSON.parse(closer.dataset.command));
  }

  document.addEventListener("keydown", ({ key }) => key === "Escape" && closeDialog());
  document.addEventListener("pointerdown", ({ target }) => target.matches?.(".modal") && closeDialog());

  dash.shell = { showPage, followLink, hide: () => true };
})();
