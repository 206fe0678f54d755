/* The Stock & crew page: its controls in step with the scenario, and its rows in sight. */
(function () {
  "use strict";

  const dash = (window.dash_clientside = window.dash_clientside || {});
  const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
  const ROUND_TRIP = { penalties: "crew_penalties", key: "uncovered_round_trip" };

  /* What is not a number stays text, for the server to explain. */
  function readNumber(text) {
    if (`${text ?? ""}`.trim() === "") return null;
    return Number.isFinite(Number(text)) ? Number(text) : text;
  }

  const penalty = (settings, { penalties, key }) => settings[penalties]?.[key] ?? null;

  function withEntry(group, key, value) {
    const copy = { ...group, [key]: value };
    if (value === null || (typeof value === "object" && !Object.keys(value).length)) delete copy[key];
    return copy;
  }

  function withPenalty(settings, { penalties, key }, value) {
    return withEntry(settings, penalties, withEntry(settings[penalties], key, value));
  }

  /* A control that the user has changed goes into the scenario; then all of them show that. */
  function keepInStep(differentCosts, stock, crew, order, variant, typed, _reset, settings, settingsId) {
    const { inputs_list: inputs, triggered_id: id } = dash.callback_context;
    const source = inputs.findIndex((input) => [input].flat().some((each) => same(each.id, id)));
    const fields = inputs[4];
    let next = settings;
    if (source >= 0 && source < 3) {
      const wanted = [stock && "stock", crew && "crew"].filter(Boolean);
      next = withEntry(settings, "resources", order === "crew" ? wanted.reverse() : wanted);
    } else if (source === 3) {
      next = withPenalty(settings, ROUND_TRIP, variant ? differentCosts : null);
    } else if (source === 4) {
      next = withPenalty(settings, id, readNumber(typed[fields.findIndex((field) => same(field.id, id))]));
    } else if (source === 5) {
      next = withEntry(withEntry(settings, "stock_penalties", null), "crew_penalties", null);
    }
    if (!same(next, settings)) dash.set_props(settingsId, { data: next });
    const resources = next.resources ?? [];
    const show = (shown, value) => (shown === value ? dash.no_update : value);
    return [
      show(stock, resources.includes("stock")),
      show(crew, resources.includes("crew")),
      show(order, resources.length > 1 ? resources[0] : order),
      show(variant, penalty(next, ROUND_TRIP) !== null),
      fields.map((field, at) => {
        const value = penalty(next, field.id);
        return readNumber(typed[at]) === value ? dash.no_update : `${value ?? ""}`;
      }),
    ];
  }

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

  dash.resources = { keepInStep, fitRows };
})();
