// The link to the server, and the controls that are not the beacon's own.

import { fitCards, refreshCards } from "./cards.js";
import { fitDevice, showDevice } from "./device.js";
import { $, capital, clock, make, write } from "./dom.js";
import { fitReadouts, showReadouts } from "./readouts.js";

const LOG_LINES = 60;
const RETRY_MS = 2000;
const ENDED = "The panel has stopped. Run beacon406 panel again, and open the address that it prints.";
let socket, beacon, state;

function send(command) {
  write($("refused"), "");
  if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(command));
}

function connect() {
  socket = new WebSocket(`ws://${location.host}/live`);
  socket.onmessage = ({ data }) => {
    const news = JSON.parse(data);
    if (news.beacon) fit((beacon = news.beacon));
    if (news.log) addToLog(news.log);
    if (news.state) show((state = news.state));
    if (news.refused) write($(beacon.skies.length ? "refused" : "advice"), news.refused);
  };
  socket.onclose = () => {
    showTrouble(ENDED);
    setTimeout(connect, RETRY_MS);
  };
}

function showTrouble(message) {
  $("trouble").hidden = !message;
  write($("trouble"), message ?? "");
  for (const id of ["device", "sky-card", "fault-card"]) $(id).inert = Boolean(message);
}

function fit() {
  document.title = `${beacon.name} · beacon406 panel`;
  document.body.classList.toggle("on-desk", !beacon.simulated);
  write($("name"), beacon.profiles.length ? "" : beacon.name);
  write($("hex-id"), beacon.hex_id);
  write($("coding"), beacon.coding);
  write($("test-coding"), beacon.is_test ? "Test coding" : "Operational coding");
  $("test-coding").classList.toggle("fail", !beacon.is_test);
  $("profile").hidden = !beacon.profiles.length;
  $("profile").replaceChildren(...beacon.profiles.map((name) => new Option(name, name, false, name === beacon.name)));
  $("breaches").hidden = !beacon.breaches.length;
  $("breaches").replaceChildren(...beacon.breaches.map((breach) => make("li", {}, breach)));
  $("sky-card").hidden = !beacon.skies.length;
  $("sky").replaceChildren(
    ...beacon.skies.map((sky) => make("label", {}, make("input", { type: "radio", name: "sky", value: sky }), capital(sky))),
  );
  $("position").value = beacon.home;
  $("acknowledge").hidden = !beacon.return_link;
  $("faults").replaceChildren(...Object.entries(beacon.faults).map(([name, label]) => faultButton(name, label)));
  $("log").replaceChildren();
  state = null;
  fitDevice(beacon, send);
  fitReadouts(beacon);
  fitCards(beacon);
}

function faultButton(name, label) {
  const button = make("button", { "data-fault": name }, label);
  button.onclick = () => send({ do: "fault", name, on: name === "hang" || !state.faults.includes(name) });
  return button;
}

let shown = {};

function show() {
  showTrouble(state.trouble);
  write($("clock"), clock(state.t));
  write($("pause"), state.paused ? "Resume" : "Pause");
  $("pause").classList.toggle("chosen", state.paused);
  // Only a change is shown, or a state that was already on its way would undo what has just been chosen.
  for (const name of ["speed", "sky"]) {
    const inputs = [...$(name).elements];
    if (shown[name] !== state[name] || !inputs.some((input) => input.checked)) {
      for (const input of inputs) input.checked = input.value === String(state[name]);
    }
  }
  if (state.position && state.position !== shown.position && document.activeElement !== $("position")) {
    $("position").value = state.position;
  }
  for (const button of $("faults").children) {
    if (button.dataset.fault !== "power_cut") button.ariaPressed = state.faults.includes(button.dataset.fault);
  }
  shown = state;
  showDevice(state);
  showReadouts(state);
  refreshCards(state);
}

function addToLog(lines) {
  for (const { t, kind, text } of lines) {
    const brief = kind === "burst" ? text.replace(/[0-9A-F]{28,}|-?[0-9.]+,-?[0-9.]+/g, "") : text;
    $("log").prepend(make("li", { "data-kind": kind }, make("time", {}, clock(t)), make("span", {}, brief)));
  }
  while ($("log").children.length > LOG_LINES) $("log").lastChild.remove();
}

function setSky(sky) {
  shown = { ...shown, sky: null };
  send({ do: "sky", sky, position: $("position").value });
}

$("pause").onclick = () => send({ do: "pause", paused: !state.paused });
$("speed").onchange = ({ target }) => send({ do: "speed", speed: Number(target.value) });
$("restart").onclick = () => send({ do: "restart" });
$("profile").onchange = ({ target }) => send({ do: "restart", profile: target.value });
$("acknowledge").onclick = () => send({ do: "acknowledge" });
$("sky").onchange = ({ target }) => setSky(target.value);
$("place").onsubmit = (event) => {
  event.preventDefault();
  setSky("position");
};
$("theme").onclick = () => {
  const { dataset } = document.documentElement;
  const dark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = dark ? "light" : "dark";
};
addEventListener("keydown", (event) => {
  const busy = event.target.matches("#position, select") || event.ctrlKey || event.metaKey || event.altKey;
  if (event.key.toLowerCase() === "p" && !busy && !event.repeat && beacon?.simulated) $("pause").click();
});

connect();
