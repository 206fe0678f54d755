/* The Stock & crew page: keeps its rows in sight. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});
  const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

  /* The chart is as high as its rows, and scrolls to a newly selected one if none is in sight. */
  let lastSelected = null;
  function fitRows(figure) {
    const { height, selected } = figure.layout.meta ?? {};
    if (!height) return dash.no_update;
    const frame = document.querySelector(".resource-scroll");
    const room = frame.clientHeight - figure.layout.margin.t;
    const inSight = ([top, bottom]) => top >= frame.scrollTop && bottom <= frame.scrollTop + room;
    if (selected.length && !same(selected, lastSelected) && !selected.some(inSight)) {
      setTimeout(() => frame.scrollTo({ top: selected[0][0] - room / 3 }), 100);
    }
    lastSelected = selected;
    return { height: `${Math.max(height, 40)}px` };
  }

  dash.resources = { fitRows };
})();
