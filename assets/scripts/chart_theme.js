/* Every figure that Dash hands to Plotly gets the template of the page's theme, so no chart has to
   know of themes. A picture is plotted anew, and is light. See components/figures/templates.py. */
(function () {
  "use strict";

  const COLOUR = /#[0-9a-f]{6}\b|rgba?\([^)]*\)|^white$/gi;
  const DATA = ["x", "y", "z", "customdata", "hovertext", "meta", "template", "tickvals"];
  const PAPER = [24, 31, 41];
  const INK = [228, 233, 240];
  const figures = new WeakMap(); // by plot: the last one, as Dash gave it
  const darkTraces = new WeakMap(); // so that Plotly can tell which are unchanged
  const darkOf = new Map();
  const lightOf = new Map();
  let plotly;

  const themes = () => window.dash_component_api.getLayout("chart-themes").props.data;
  const clamped = (value, least, most) => Math.min(Math.max(value, least), most);
  const written = (channels, opacity) => `rgba(${channels.join(",")},${opacity.toFixed(3)})`;

  function read(colour) {
    if (colour === "white") return [255, 255, 255, 1];
    if (colour[0] === "#") return [...colour.match(/\w\w/g).map((byte) => parseInt(byte, 16)), 1];
    return [...colour.match(/[\d.]+/g).map(Number), 1].slice(0, 4);
  }

  /* For a blend, which no table lists. Greys and washes swap light for dark and keep their hue.
     Strong colours stay bright. */
  function derived(channels) {
    const light = (0.2126 * channels[0] + 0.7152 * channels[1] + 0.0722 * channels[2]) / 255;
    const chroma = (Math.max(...channels) - Math.min(...channels)) / 255;
    const swapped = clamped((1 - light) / 0.87, 0, 1);
    const share = swapped + clamped((chroma - 0.42) / 0.2, 0, 1) * Math.max(0, 0.55 - swapped);
    const moved = (channel, at) => PAPER[at] + share * (INK[at] - PAPER[at]) + channel - 255 * light;
    return channels.map((channel, at) => Math.round(clamped(moved(channel, at), 0, 255)));
  }

  /* After a zoom, Dash copies parts of the plot back into its figure, so both may be met. */
  const lightened = (colour) => lightOf.get(colour) ?? colour;

  function darkened(given) {
    const colour = lightened(given);
    if (!darkOf.has(colour)) {
      const [red, green, blue, opacity] = read(colour);
      const hex = `#${[red, green, blue].map((channel) => channel.toString(16).padStart(2, "0")).join("")}`;
      const { colours } = themes();
      const channels = colours[hex] ? read(colours[hex]).slice(0, 3) : derived([red, green, blue]);
      darkOf.set(colour, colours[colour] ?? written(channels, opacity));
      lightOf.set(darkOf.get(colour), colour);
    }
    return darkOf.get(colour);
  }

  /* A copy. Of a text, only the styles in its tags are touched. */
  function exchanged(value, exchange, key = "") {
    if (typeof value === "string") {
      const inStyles = () => value.replace(/<span [^>]*>/g, (tag) => tag.replace(COLOUR, exchange));
      return key.includes("color") ? value.replace(COLOUR, exchange) : inStyles();
    }
    if (Array.isArray(value)) return value.map((each) => exchanged(each, exchange, key));
    if (!value || typeof value !== "object") return value;
    const inner = ([name, each]) => [name, DATA.includes(name) ? each : exchanged(each, exchange, name)];
    return Object.fromEntries(Object.entries(value).map(inner));
  }

  function darkTrace(trace) {
    if (!darkTraces.has(trace)) darkTraces.set(trace, exchanged(trace, darkened));
    return darkTraces.get(trace);
  }

  const inLight = (layout) => ({ ...exchanged(layout, lightened), template: themes().light });

  function themed(figure) {
    if (document.documentElement.dataset.bsTheme !== "dark") return { ...figure, layout: inLight(figure.layout) };
    const layout = { ...exchanged(figure.layout, darkened), template: themes().dark };
    return { ...figure, data: figure.data?.map(darkTrace), layout };
  }

  function withThemes(library) {
    const react = (plot, figure) => library.react(plot, themed(figures.set(plot, figure).get(plot)));
    const newPlot = (plot, data, layout, config) => library.newPlot(plot, exchanged(data, lightened), inLight(layout), config);
    return { ...library, react, newPlot };
  }

  /* Dash loads Plotly when the first chart appears, and looks for it here. */
  Object.defineProperty(window, "Plotly", {
    get: () => plotly,
    set(library) {
      plotly = withThemes(library);
    },
  });

  document.addEventListener("theme-shown", () => {
    for (const plot of document.querySelectorAll(".js-plotly-plot")) {
      if (figures.has(plot)) plotly.react(plot, figures.get(plot));
    }
  });
})();
