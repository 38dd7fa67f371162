// What the server measures and draws: the latest burst, its bits and its rounding, and the intervals.

import { $, clock, make, write } from "./dom.js";

const REST_MS = 400; // between drawings, so that at speed they leave the simulation its share
const DRAWN_FOR_PX = 14.5; // the size of text that the plots match; they grow with the page's
const MARKS = { pass: "✓", fail: "✗" };
let beacon, wanted, drawn, busy;

export function fitCards(fitted) {
  beacon = fitted;
  wanted = drawn = null;
  write($("standard"), `against ${beacon.standard}`);
  showBurst(null);
  showIntervals({ checks: [] });
}

export function refreshCards(state) {
  wanted = `${beacon.run} ${state.bursts} ${state.activated_t}`;
  draw();
}

async function draw() {
  const [key, run] = [`${wanted} ${innerWidth}`, beacon];
  if (busy || !wanted || key === drawn) return;
  busy = true;
  try {
    for (const [card, figure, show] of [["burst", "waveform", showBurst], ["intervals", "intervals", showIntervals]]) {
      const scale = DRAWN_FOR_PX / parseFloat(getComputedStyle(document.documentElement).fontSize);
      const reply = await fetch(`cards/${card}?width=${Math.round($(figure).clientWidth * scale)}`);
      if (reply.ok && run === beacon) show(await reply.json());
    }
    if (run === beacon) drawn = key;
  } catch {
    wanted = null; // the server has gone, which the page already says
  }
  setTimeout(() => {
    busy = false;
    draw();
  }, REST_MS);
}

addEventListener("resize", draw);

const empty = (text) => make("p", { class: "empty" }, text);

// The plots hold no text but the server's own.
function plot(figure, svg, otherwise) {
  if (svg) figure.innerHTML = svg;
  else figure.replaceChildren(empty(otherwise));
  figure.querySelector("svg")?.setAttribute("aria-label", figure.ariaLabel);
}

function showBurst(burst) {
  const origin = beacon.simulated ? "" : " · drawn from its frame, not measured";
  write($("burst-title"), burst ? `${burst.kind} at ${clock(burst.t)}${origin}` : "");
  write($("frame"), burst?.frame ?? "");
  plot($("waveform"), burst?.plot, burst?.fault ?? "Nothing has been sent yet.");
  $("gauges").replaceChildren(...(burst?.checks.map(gauge) ?? [empty("Each burst is measured against its limits.")]));
  $("fields").replaceChildren(...(burst?.fields.map(field) ?? [make("li", { class: "empty" }, "They appear here, field by field.")]));
  $("rounding").replaceChildren(...rounding(burst));
  showGrid(burst?.rounding?.grid);
}

// The limits span the middle three fifths of the bar.
function gauge({ parameter, limit, unit, measured, minimum, verdict, clause }) {
  const [low, high] = limit.split(" to ").map(Number);
  const bar = make("div", { class: "bar" });
  if (minimum !== null && high) {
    bar.append(make("i"));
    bar.style.setProperty("--at", Math.min(1, Math.max(0, 0.2 + (0.6 * (minimum - low)) / (high - low))));
  }
  const value = measured ? `${measured} ${unit} ${MARKS[verdict]}` : verdict;
  const heading = make("p", {}, make("span", {}, parameter.split(",")[0]), make("b", { "data-verdict": verdict }, value));
  return make("div", { class: "gauge" }, heading, bar, make("small", {}, `${limit} ${unit} · ${clause.replace("T.018 ", "")}`));
}

function field({ first, last, bits, name, meaning, group }) {
  const title = last > first ? `bits ${first} to ${last}` : `bit ${first}`;
  return make("li", { "data-group": group, title }, make("code", {}, bits), make("small", {}, name), make("span", {}, meaning));
}

function rounding(burst) {
  if (!burst) return [empty("A fix is rounded to fit the message.")];
  if (!burst.rounding) {
    const why = { "Self-test": "Only a GNSS self-test sends one.", Distress: "The beacon has no fix to send." };
    return [empty(`This burst holds no position. ${why[burst.kind] ?? ""}`)];
  }
  const rows = burst.rounding.steps.map(([step, ...angles]) =>
    make("tr", {}, make("th", { scope: "row" }, step), ...angles.map((angle) => make("td", {}, angle))),
  );
  const coarse = burst.rounding.coarse_only ? [make("p", { class: "soft" }, "This burst has no offsets.")] : [];
  return [make("table", {}, ...rows), ...coarse];
}

function showGrid(grid) {
  $("grid").hidden = !grid;
  if (!grid) return;
  const [x, y] = [10 * grid.east, -10 * grid.north];
  for (const [id, name, value] of [["fix", "cx", x], ["fix", "cy", y], ["move", "x2", x], ["move", "y2", y]]) {
    $(id).setAttribute(name, value);
  }
  const rule = `The message can hold only the crossings of a grid ${grid.step} apart. The nearest is `;
  $("grid-caption").replaceChildren(rule, make("b", {}, `${grid.error_m} m`), " from the fix.");
}

function showIntervals({ plot: svg, count, checks }) {
  plot($("intervals"), svg, "They are plotted from the second distress burst on.");
  const measured = checks.filter((check) => check.measured);
  const waiting = checks.find((check) => !check.measured && check.note.includes("intervals"));
  const why = waiting?.note.endsWith(` ${count}`) ? `The spread ${waiting.note}.` : "The spread needs more random intervals.";
  $("statistics").replaceChildren(
    ...measured.map(({ parameter, measured, limit, verdict }) =>
      make(
        "li",
        {},
        make("span", {}, parameter.replace(/^(Interval|Repetition) /, "")),
        make("b", { "data-verdict": verdict }, `${measured} s ${MARKS[verdict]}`),
        make("small", {}, limit),
      ),
    ),
    ...(count && waiting ? [make("li", { class: "soft waiting" }, why)] : []),
  );
}
