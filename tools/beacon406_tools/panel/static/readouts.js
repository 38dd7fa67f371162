// What follows the beacon from moment to moment: the countdown, the mode, the limiter and the guard.

import { $, capital, clock, make, words, write } from "./dom.js";

const FRESH_S = 30;
const MODES = { self_test: "Self-test", gnss_self_test: "GNSS self-test" };
const REFUSALS = { too_soon: "too soon after the last test", gnss_limit: "no GNSS self-tests are left" };
const GUARD = {
  cut: ["Cut the transmitter", "It stayed on past the end of its burst."],
  refused: ["Refused a burst", "It was asked for too soon after the last."],
  watchdog: ["Watchdog reset", "The firmware had stopped, so the board started it again."],
};
let beacon, counts;

export function fitReadouts(fitted) {
  beacon = fitted;
  const { recommended, gnss_limit, active_time_ms } = beacon.limits;
  counts = [
    ["Self-tests", (status) => status.self_tests, recommended],
    ["GNSS self-tests", (status) => status.gnss_self_tests, gnss_limit],
    ["Minutes active", (status) => Math.floor(status.active_s / 60), Math.round(active_time_ms / 60000)],
  ]
    .filter(([, , limit]) => limit)
    .map(([label, read, limit]) => ({ label, read, limit, value: make("dd") }));
  $("counts").replaceChildren(...counts.map(({ label, value }) => make("div", {}, make("dt", {}, label), value)));
}

export function showReadouts(state) {
  showCountdown(state);
  showLimiter(state);
  showGuard(state);
}

function showCountdown(state) {
  const { status, t } = state;
  const mode = status?.mode ?? (state.trouble ? "not connected" : "starting");
  const left = typeof status?.next_burst_ms === "number" ? status.next_burst_ms / 1000 : null;
  const since = Math.max(state.last_burst_t ?? 0, state.activated_t ?? 0);
  const onAir = state.lit.includes("tx_enable") && (state.speed <= 10 || state.slowed);
  write($("countdown"), onAir ? "On air" : left === null ? "–" : left.toFixed(left < 100 ? 1 : 0));
  write($("countdown-of"), onAir ? "" : left === null ? "no burst due" : "seconds to next burst");
  $("arc").style.strokeDashoffset = onAir ? 0 : left === null ? 1 : left / (left + t - since || 1);
  $("next-card").dataset.mode = mode;
  $("dial").classList.toggle("on-air", onAir);
  write($("mode"), MODES[mode] ?? capital(words(mode)));
  write($("advice"), advice(state, mode));
}

function advice(state, mode) {
  const on = beacon.controls.find(({ name }) => name === "on");
  if (state.paused) return "Paused.";
  if (state.slowed) return "Real time for now, so that the press can be timed.";
  if (state.faults.includes("hang")) return "The firmware hangs. The watchdog will notice.";
  if (mode === "ready") return `${on.latching ? "Switch ON" : "Hold ON"} to raise the alarm, or try TEST.`;
  if (mode === "self_test") return "At most one burst, marked so that no rescue starts.";
  if (mode === "gnss_self_test") return "The receiver looks for a fix to put in a self-test burst.";
  if (mode === "cancelling") return "The alert is over, and the beacon says so.";
  if (mode !== "active") return "";
  const faster = beacon.simulated && state.speed === 1 ? " Try 10× or 100×." : "";
  if (state.activated_t > (state.last_burst_t ?? 0)) return `The first burst is on its way.${faster}`;
  return `Random intervals keep two beacons from colliding for long.${faster}`;
}

function showLimiter({ status, refusal, refusals, t }) {
  if (!status) return;
  for (const { read, limit, value } of counts) {
    write(value, `${read(status)} of ${limit}`);
    value.parentNode.style.setProperty("--used", Math.min(1, read(status) / limit));
  }
  const fresh = Boolean(refusal) && t - refusal.t < FRESH_S;
  const wait = status.test_wait_ms ? `Next test in ${Math.ceil(status.test_wait_ms / 1000)} s.` : "";
  const past = refusals ? ` ${refusals} refused so far.` : "";
  const allowed = status.mode === "ready" ? "A test is allowed." : "No test while the beacon is busy.";
  write($("limiter"), fresh ? `Refused: ${REFUSALS[refusal.detail]}. ${wait}` : (wait || allowed) + past);
  $("limiter-card").classList.toggle("alarm", fresh);
}

function showGuard({ guard, guard_acts, t }) {
  const [title, why] = guard
    ? (GUARD[guard.detail ?? guard.event] ?? [capital(words(guard.detail)), ""])
    : ["Watching", "It cuts a transmitter that sticks, and refuses a burst that comes too soon."];
  write($("guard"), title);
  write($("guard-detail"), guard ? `At ${clock(guard.t)}${guard_acts > 1 ? ` (${guard_acts} acts in all)` : ""}. ${why}` : why);
  $("guard-card").classList.toggle("alarm", Boolean(guard) && t - guard.t < 2 * FRESH_S);
}
