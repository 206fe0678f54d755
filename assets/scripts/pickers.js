/* Dash reaches a picker's button through an input that is hidden from screen readers and yet takes
   the keyboard. Here the button takes it itself, and says which field it is. */
(function () {
  "use strict";

  function mend() {
    for (const input of document.querySelectorAll(".dash-dropdown-focus-target:not([hidden])")) {
      const button = input.parentNode.querySelector("button.dash-dropdown");
      if (!button) continue;
      input.hidden = true;
      button.tabIndex = 0;
      const label = input.closest("label")?.firstChild;
      if (label && !label.contains(input)) button.ariaDescription = label.textContent;
    }
  }

  new MutationObserver(mend).observe(document.documentElement, { childList: true, subtree: true });
})();
