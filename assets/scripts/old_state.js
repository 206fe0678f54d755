/* TEMPORARY: the old stores, for the panels that do not yet read parts of the document. */
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.oldState = {
  fill(data, title, frame, solve, viewport, ...olds) {
    const plain = (entries) => entries.map(({ id, ...entry }) => id && entry);
    const settings = data.pins.length ? { ...data.settings, pins: plain(data.pins) } : data.settings;
    const jobs = { current: solve?.id ?? null, previous: solve?.previous ?? null };
    const news = [{ network: data.network, ...title }, plain(data.disruptions), settings, frame, jobs, viewport ?? {}];
    return news.map((value, at) => (JSON.stringify(value) === JSON.stringify(olds[at]) ? window.dash_clientside.no_update : value));
  },
};
