/* The switch between pages, and the message box. See components/dashboard/shell/. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});

  /* The server hears only of a page's first visit, when it is built. */
  function showPage(hash, { address, css }, isBuilt) {
    if (hash !== address) return [`${css} away`, dash.no_update];
    return [css, isBuilt ? dash.no_update : true];
  }

  dash.shell = { showPage, hide: () => true };
})();
