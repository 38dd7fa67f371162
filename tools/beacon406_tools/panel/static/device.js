// The beacon's own face: lights, the latest sign, and controls that are held as real ones are.

import { $, capital, make, words, write } from "./dom.js";

const SIGN_S = 20;
let controls = [];
let tooShort = null;
let latest;

export function fitDevice(beacon, send) {
  tooShort = null;
  $("lights").replaceChildren(
    ...Object.entries(beacon.lights).map(([name, label]) => make("li", { "data-light": name }, make("i"), label)),
  );
  controls = beacon.controls.map((control) => ({ ...control, ...build(control, send) }));
  const isButton = ({ name }) => ["on", "test", "off"].includes(name);
  $("buttons").replaceChildren(...controls.filter(isButton).map(({ box }) => box));
  $("sensors").replaceChildren(...controls.filter((each) => !isButton(each)).map(({ box }) => box));
}

function build(control, send) {
  const { name, label, hint } = control;
  const button = make("button", { "data-control": name, "aria-describedby": `hint-${name}` }, label);
  if (control.latching) button.onclick = () => send({ do: "contact", name, closed: !latest.closed.includes(name) });
  else makeHoldable(button, control, send);
  return { button, box: make("div", {}, button, make("small", { id: `hint-${name}` }, hint)) };
}

function makeHoldable(button, control, send) {
  const { name, label, hold_ms, again_ms } = control;
  let held = false;
  function hold(closed) {
    if (held === closed) return;
    held = closed;
    const brief = !closed && !again_ms && (latest.held_ms[name] ?? 0) < hold_ms - 100;
    tooShort = brief ? { text: `Too short: hold ${label} for ${hold_ms / 1000} s`, until: Date.now() + 4000 } : null;
    send({ do: "contact", name, closed });
  }
  button.onpointerdown = (event) => {
    if (event.button !== 0) return;
    button.setPointerCapture(event.pointerId);
    hold(true);
  };
  button.onpointerup = button.onpointercancel = button.onblur = () => hold(false);
  button.onkeydown = button.onkeyup = (event) => {
    if (event.key !== " " && event.key !== "Enter") return;
    event.preventDefault();
    hold(event.type === "keydown");
  };
  button.oncontextmenu = (event) => event.preventDefault(); // a long touch
  // A screen reader or a switch cannot hold a button, so its click is a press of the right length.
  button.onclick = (event) => event.detail === 0 && send({ do: "press", name });
}

export function showDevice(state) {
  latest = state;
  for (const light of $("lights").children) light.classList.toggle("lit", state.lit.includes(light.dataset.light));
  $("device").classList.toggle("on-air", state.lit.includes("tx_enable"));
  let message = state.sign && state.t - state.sign.t < SIGN_S ? capital(words(state.sign.detail)) : "";
  if (tooShort && Date.now() < tooShort.until) message = tooShort.text;
  for (const { name, button, hold_ms, long_hold_ms } of controls) {
    const ms = state.held_ms[name];
    button.ariaPressed = state.closed.includes(name);
    button.style.setProperty("--held", hold_ms && ms ? Math.min(1, ms / hold_ms) : 0);
    if (name === "cancel" && ms >= hold_ms) message = "Let go, and press again";
    if (name === "test" && hold_ms && ms >= hold_ms) {
      message = long_hold_ms && ms >= long_hold_ms ? "Let go for a GNSS self-test" : "Let go for a self-test";
    }
  }
  write($("sign"), message);
}
