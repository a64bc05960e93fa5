// Draws a stretch of the run: panels on one time axis, with the events above them.

import { axis, byId, colour, eventColour, limitLine, localDate, PLOT_CONFIG, plotLayout } from "./common.js";

// `least` is the smallest range shown, so that a steady value looks steady, and `height` is a share.
// A line is its field, name, colour and scale.
const PANELS = [
  { title: "Humidity, %RH", height: 5, least: 2, width: 1.8, limits: ["object_rh_min_pct", "object_rh_max_pct"],
    lines: [["rh_pct", "measured", "blue"], ["target_rh_pct", "target", "quiet"], ["hygrometer_pct", "hygrometer", "purple"]] },
  { title: "Water in the tray, g", height: 3.5, least: 0.2, width: 1.8, lines: [["mass_g", "water", "green"]] },
  { title: "Specimen, g", height: 3.5, least: 0.02, width: 1.8, lines: [["specimen_g", "specimen", "green"]] },
  { title: "°C", height: 4.5, least: 2, limits: ["object_air_min_c", "object_air_max_c"],
    lines: [["sink_c", "heat sink", "red"], ["dry_c", "air", "orange"], ["target_air_c", "target", "quiet"], ["fins_c", "fins", "ink"],
      ["wet_c", "wet bulb", "purple"], ["reservoir_c", "tray", "green"], ["dew_c", "dew point", "blue"]] },
  { title: "Drive, %", height: 2, whole: true,
    lines: [["dac", "cooler", "quiet", 100 / 255], ["heater_pct", "tray heater", "red"], ["air_drive_pct", "air unit", "orange"]] },
];
const WEIGHED = ["mass_g", "specimen_g"];
const TOP = 0.915; // of the panels; the events are above
const NARROW_PX = 480; // then a long heading takes two lines
const GAP = 0.055; // for a panel's heading
const SYMBOLS = { alarm: "triangle-up", warning: "triangle-up", note: "diamond", step: "line-ns-open" };
const TICK_FORMATS = [
  { dtickrange: [null, 59000], value: "%H:%M:%S\n%e %b" },
  { dtickrange: [59000, 86000000], value: "%H:%M\n%e %b" },
  { dtickrange: [86000000, null], value: "%e %b\n%Y" },
];
const LONGEST_PAUSE_S = 150; // the journal has a reading each minute

const dateAt = (data, elapsedS) => localDate(data.origin_utc_s + elapsedS);

export function elapsedAt(data, text) {
  const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0] = text.split(/[-T :]/).map(Number);
  return new Date(year, month - 1, day, hour, minute, second) / 1000 - data.origin_utc_s;
}

/** A line through both extremes of every bin, broken where there are no readings. */
function points(data, dates, field, scale = 1) {
  const { elapsed_s: times, [`min_${field}`]: lows, [`max_${field}`]: highs } = data.series;
  const [x, y] = [[], []];
  times.forEach((time, i) => {
    const paused = i > 0 && time - times[i - 1] > Math.max(2.5 * data.width_s, LONGEST_PAUSE_S);
    // Only some readings have a weighing, so a missing mass is no gap.
    const values = paused || (lows[i] === null && !WEIGHED.includes(field)) ? [null] : [];
    if (lows[i] !== null) {
      const ends = [...new Set([lows[i] * scale, highs[i] * scale])];
      values.push(...(y.at(-1) > (ends[0] + ends.at(-1)) / 2 ? ends.reverse() : ends));
    }
    y.push(...values);
    x.push(...values.map(() => dates[i]));
  });
  return { x, y };
}

/** The panels and lines of the parts that are fitted, stacked from the top. */
function fitted(data, absent) {
  const shown = ([field]) => !absent.includes(field) && `min_${field}` in data.series;
  const panels = PANELS.map((panel) => ({ ...panel, lines: panel.lines.filter(shown) })).filter((panel) => panel.lines.length);
  const share = (TOP - GAP * (panels.length - 1)) / panels.reduce((sum, panel) => sum + panel.height, 0);
  let top = TOP;
  for (const panel of panels) {
    panel.domain = [Math.max(top - share * panel.height, 0), top];
    top = panel.domain[0] - GAP;
  }
  return panels;
}

function range(traces, bounds, { least, whole }) {
  const values = [...bounds, ...traces.flatMap((trace) => trace.y)].filter((value) => value !== null);
  if (whole) return [values.some((value) => value < 0) ? -103 : -3, 103];
  if (!values.length) return [0, 100];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const half = 0.56 * Math.max(high - low, least);
  return [(low + high) / 2 - half, (low + high) / 2 + half];
}

/** Plotly reads tags and entities in its labels. */
function label(text) {
  const lines = text.match(/\S.{0,44}(?=\s|$)|\S{45}/gsu) ?? [];
  return lines.map((line) => line.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;")).join("<br>");
}

function marks(data) {
  return {
    name: "events",
    x: data.marks.map((mark) => dateAt(data, mark.elapsed_s)),
    y: data.marks.map(() => 0),
    text: data.marks.map((mark) => label(`${mark.kind}: ${mark.text}`)),
    yaxis: "y9",
    mode: "markers",
    marker: {
      size: data.marks.map((mark) => (mark.kind === "alarm" ? 12 : 8)),
      symbol: data.marks.map((mark) => SYMBOLS[mark.kind] ?? "circle"),
      color: data.marks.map((mark) => colour(eventColour(mark.kind))),
    },
    cliponaxis: false,
    hovertemplate: "%{text}<extra></extra>",
  };
}

function rule(data, mark) {
  const x = dateAt(data, mark.elapsed_s);
  const line = { color: colour(eventColour(mark.kind)), width: 1, dash: "dot" };
  return { type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 0.98, line, opacity: 0.5, layer: "below" };
}

function heading(panel, data, calibrated) {
  const tinted = (text, tint) => `<span style="color:${colour(tint)}">${text}</span>`;
  const words = [tinted(`<b>${panel.title}</b>`, "ink")];
  if (!WEIGHED.includes(panel.lines[0][0])) words.push(...panel.lines.map(([, name, tint]) => tinted(name, tint)));
  if (panel.lines[0][0] === "mass_g" && (data.uncalibrated || !calibrated)) {
    words.push(tinted(calibrated ? "uncalibrated at first" : "uncalibrated", "orange"));
  }
  const place = { xref: "paper", yref: "paper", x: 0, y: panel.domain[1], xanchor: "left", yanchor: "bottom" };
  const perLine = byId("plot").clientWidth < NARROW_PX ? Math.ceil(words.length / (words.length > 3 ? 2 : 1)) : words.length;
  const lines = [words.slice(0, perLine), words.slice(perLine)].filter((line) => line.length);
  return { text: lines.map((line) => line.join("&nbsp;&nbsp; ")).join("<br>"), align: "left", showarrow: false, ...place };
}

export function drawRun(data, calibrated, absent, limits) {
  const panels = fitted(data, absent);
  const dates = data.series.elapsed_s.map((elapsedS) => dateAt(data, elapsedS));
  const layout = plotLayout({
    margin: { l: 54, r: 12, t: 6, b: 40 },
    hovermode: "x unified",
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom", // a finger must be able to scroll
    xaxis: axis({
      type: "date",
      range: [dateAt(data, data.start_s), dateAt(data, Math.max(data.end_s, data.start_s + 60))],
      anchor: `y${panels.length}`,
      fixedrange: false,
      hoverformat: "%e %b %Y, %H:%M:%S",
      spikethickness: 1,
      tickangle: 0,
      tickformatstops: TICK_FORMATS,
      nticks: Math.round(byId("plot").clientWidth / 100),
    }),
    yaxis9: axis({ domain: [0.96, 1], range: [-1, 1], visible: false }),
    annotations: panels.map((panel) => heading(panel, data, calibrated)),
    shapes: data.marks.filter((mark) => ["alarm", "note"].includes(mark.kind)).slice(-40).map((mark) => rule(data, mark)),
  });
  const traces = panels.flatMap((panel, i) => {
    const lines = panel.lines.map(([field, name, tint, scale]) => ({
      ...points(data, dates, field, scale),
      name,
      yaxis: `y${i + 1}`,
      mode: WEIGHED.includes(field) && data.end_s - data.start_s < 30000 ? "lines+markers" : "lines",
      marker: { size: 4 },
      line: { color: colour(tint), width: (field === panel.lines[0][0] && panel.width) || 1.1, dash: name === "target" ? "dash" : "solid" },
      hovertemplate: panel.whole ? "%{y:.0f}" : "%{y:.2f}",
    }));
    const bounds = (panel.limits ?? []).filter((name) => name in limits);
    layout.shapes.push(...bounds.map((name) => limitLine(limits, name, `y${i ? i + 1 : ""}`)));
    layout[`yaxis${i ? i + 1 : ""}`] = axis({ domain: panel.domain, range: range(lines, bounds.map((name) => limits[name]), panel), nticks: 5, ticklabelstandoff: 4 });
    return lines;
  });
  return Plotly.react("plot", [...traces, marks(data)], layout, PLOT_CONFIG);
}
