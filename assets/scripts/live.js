/* Asks the server for the next message of a feed. See components/dashboard/what_if/live/. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});

  /* Not `send`, which would end the user's typing; and never a queue of them. */
  function follow() {
    if (!dash.commands.isWaiting()) dash.commands.enqueue("follow_feed", {});
  }

  dash.live = { follow, isAtRest: (isPlaying, next) => !isPlaying && !next };
})();
