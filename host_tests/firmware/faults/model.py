"""When a beacon must be in distress and when it may be, worked out from a scenario alone.

It knows the manual's rules and nothing of the firmware's state. Where a press is too close to a limit to call, the
beacon may do either. Times are seconds, and a span is (from, to).
"""

from dataclasses import replace

from host_tests.firmware.faults.invariants import ORDINARY, SPARING, TRACKING, History, hold

FOREVER = 1e9
BOOT_S, WATCHDOG_S = 0.5, 4
SEEN_S = 0.06  # a level that lasts this long is seen
BOUNCE_S, CHATTER_S = 1, 6.1  # the shortest opening that counts; the longest that a chattering switch stays on


def merged(spans, gap_s=0.0):
    joined = []
    for start, end in sorted(spans):
        if joined and start - joined[-1][1] <= gap_s:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    return joined


def without(spans, holes):
    for hole_start, hole_end in holes:
        pieces = [((start, min(end, hole_start)), (max(start, hole_end), end)) for start, end in spans]
        spans = [(start, end) for piece in pieces for start, end in piece if end > start]
    return spans


def lasting(spans, seconds):
    return [(start, end) for start, end in spans if end - start >= seconds - 1e-9]


class Model:
    """`promised` are the times at which the store was written while a burst was about to begin."""

    def __init__(self, config, actions, bursts, promised=()):
        self.controls = controls = config.settings["controls"]
        self.actions = [(action.time_ms / 1000, action.name, action.value) for action in actions]
        self.tracking, second = config.encoder().family == "elt_dt", config.generation == 2
        self.quick = self.tracking or second
        self.limits = SPARING if second and not self.tracking else TRACKING if self.tracking else ORDINARY
        if controls["after_crash"] == "survive":
            self.limits = SPARING
        elif controls["after_crash"] == "elt":
            self.limits = replace(TRACKING, first=52.5, longest=52.5)
        self.cold = [time_s for time_s, name, _ in self.actions if name == "power"]
        self.hangs = [time_s for time_s, _, value in self.actions if value == "hang"]
        down = [(time_s, time_s + BOOT_S) for time_s in self.cold]
        self.down = merged(down + [(time_s, time_s + WATCHDOG_S + BOOT_S) for time_s in self.hangs])
        # A loss of power forgets what the store has not taken: while it is faulty, and during a burst.
        stale = [(start - BOOT_S, end + 61) for start, end in self._faulty_store()]
        self.unstored = stale + [(burst.start_s - 0.001, burst.start_s + 1.4) for burst in bursts]
        self.blind = [time_s for time_s in self.cold if any(start <= time_s <= end for start, end in stale)]
        self.promised = [reset for reset in self.cold + self.hangs if any(0 <= reset - t < 0.002 for t in promised)]
        self.crashes = [start for start, _ in lasting(self.seen("g_switch"), 0.012)]

    def closed(self, name):
        spans, since = [], None
        for time_s, each, value in self.actions:
            if each == name and value != (since is not None):
                spans += [] if value else [(since, time_s)]
                since = time_s if value else None
        return merged([span for span in spans if span[1] > span[0]] + ([] if since is None else [(since, FOREVER)]))

    def seen(self, name, unless=None):
        return without(self.closed(name), self.down + (self.closed(unless) if unless else []))

    def history(self):
        must, may = [], []
        for sure, possible in self._manual(), self._crash(), self._water(), self._level("avionics", "ground", []):
            must, may = must + sure, may + possible
        crashes = [start for start, _ in self.closed("g_switch")]
        history = History(merged(must), merged(may), self.cold + self.hangs, self.crashes, self.blind + self.promised)
        history.cancels, history.knocks = self.quick, crashes
        return history

    def _faulty_store(self):
        starts = [time_s for time_s, _, value in self.actions if value == "store"]
        mends = [time_s for time_s, name, value in self.actions if (name, value) == ("fault", "none")]
        lost = [(time_s, FOREVER) for time_s, _, value in self.actions if value == "lost_counts"]
        return [(start, min((end for end in mends if end >= start), default=FOREVER)) for start in starts] + lost

    def _might_hold(self, name, hold_s):
        """The moments at which a hold of this contact might be complete."""
        closed = self.closed(name)
        whole = lasting(merged(closed, SEEN_S), hold_s - 0.11)
        starts = [start for start, _ in closed] + [end for _, end in self.down]
        return [
            (start + hold_s - 0.11, start + hold_s + 0.11)
            for start in starts
            if any(first <= start and start + hold_s - 0.11 <= last for first, last in whole)
        ]

    def _might_switch_off(self):
        cancels = [(start, end + 5.5) for start, end in lasting(merged(self.closed("cancel"), 0.25), 1.8)]
        found = self._might_hold("off", self.controls["off_hold_ms"] / 1000) + cancels
        # The watchdog may end a hang sooner than at the latest, so a press in that time may count after the boot.
        return [
            (first, max([last, *(end + 0.1 for start, end in self.down if start < last < end)]))
            for first, last in found
        ]

    def _surely_off(self):
        hold_s, closed = self.controls["off_hold_ms"] / 1000, self.closed("off")
        return [
            start + hold_s + SEEN_S
            for start, _ in lasting(self.seen("off"), hold_s + SEEN_S)
            if start > SEEN_S
            and not any(first < start and start - SEEN_S < last for first, last in closed + self.down)
            and not any(first < start + hold_s + 0.1 and start < last + 0.1 for first, last in self.closed("g_switch"))
            and not self._lost_at(start + hold_s)
        ]

    def _lost_at(self, time_s):
        """The first loss of power that might forget a change made then."""
        for start, end in self.unstored:
            for cold in self.cold:
                if start <= cold <= end and time_s <= cold and (time_s + 0.1 >= start or end - start > 2):
                    return cold
        return next((cold for cold in self.cold if 0 <= cold - time_s <= 0.1), None)

    def _latched(self, sure, possible, might_end):
        """A cause that starts at one of these moments, and lasts until it is switched off."""
        must = []
        for start in sure:
            ends = [max(start, first) for first, last in might_end if last >= start - 0.12]
            must.append((start, min([*ends, self._lost_at(start) or FOREVER])))
        offs = self._surely_off()
        may = [(start, min((off for off in offs if off > start + 0.35), default=FOREVER)) for start in possible]
        return lasting(must, 0.001), may

    def _manual(self):
        if self.controls["style"] == "switch":
            return self._level("on", None, self._might_switch_off())
        hold_s = self.controls["on_hold_ms"] / 1000
        sure = [start + hold_s + 0.01 for start, _ in lasting(self.seen("on"), hold_s + SEEN_S)]
        offs = self._might_switch_off()
        # A hang may be over sooner than the model knows, so a hold that began in it may have counted before an OFF.
        for start, end in self.down:
            if any(start < last <= end + hold_s + 0.2 for _, last in offs):
                sure = [time_s for time_s in sure if not start < time_s <= end + hold_s + 0.02]
        return self._latched(sure, [start for start, _ in self._might_hold("on", hold_s)], offs)

    def _level(self, name, inhibit, might_end):
        """A switch: on from a steady second, and through any bounce. On an ELT(DT), through chatter too."""
        must = []
        for start, end in merged(lasting(self.seen(name), SEEN_S), BOUNCE_S - 0.05):
            held_off = [(first, last + BOUNCE_S) for first, last in self.closed(inhibit)]
            for first, _ in lasting(without(self.seen(name), held_off), BOUNCE_S + SEEN_S):
                if start <= first < end:
                    ends = [max(first, off) for off, last in might_end if last >= first]
                    must.append((first + SEEN_S, min([end, *ends, self._lost_at(first) or FOREVER])))
        may = []
        for start, end in self.closed(name):
            end = max(end + BOUNCE_S + 0.1, start + CHATTER_S)
            for first, last in self.down:  # after a reset the opening has to be seen anew
                if start < last and first <= end:
                    end = max(end, last + CHATTER_S)
            may.append((start, FOREVER if self.blind else end))
        return lasting(must, 0.001), may

    def _might_reset_sensors(self):
        """OFF, or the switch going back to READY after a steady ON, which a later crash overrules."""
        ends = self._might_switch_off()
        if self.controls["style"] == "switch" and not self.tracking:
            steady = lasting(merged(self.closed("on"), 0.001), BOUNCE_S - 0.02)
            for _, end in merged(lasting(self.closed("on"), SEEN_S), 0.2):
                ends += [(end, end)] if any(start < end and end - 30 < last for start, last in steady) else []
        return ends

    def _crash(self):
        closed, ends = self.closed("g_switch"), self._might_reset_sensors()
        again = [
            last + 0.1 for _, last in ends for start, end in self.seen("g_switch") if start < last and end > last + 7
        ]
        possible = [start for start, _ in closed]
        must, may = self._latched([crash + 0.012 for crash in self.crashes], possible, ends)
        may += [(start, FOREVER) for start, end in closed if end - start > 0.5]  # closed, it outlasts OFF
        return must + self._latched([time_s + 7 for time_s in again], [], ends)[0], may

    def _water(self):
        wet_s, dry_s = self.controls["water_delay_ms"] / 1000, self.controls["dry_delay_ms"] / 1000
        ends = [(first, last + CHATTER_S) for first, last in self._might_reset_sensors()]
        if dry_s:
            dry = without([(0, FOREVER)], lasting(self.seen("water"), SEEN_S))
            ends += [(start + dry_s - 0.1, end) for start, end in lasting(dry, dry_s - 0.1)]
            ends += self._might_hold("bracket", 2)
        wet = without(self.seen("water", "bracket"), ends)
        sure = [start + wet_s + 0.2 for start, _ in lasting(wet, wet_s + 0.3)]
        splashed = lasting(
            merged(without(self.closed("water"), lasting(self.closed("bracket"), 1.1)), 1.1), wet_s - 0.11
        )
        return self._latched(sure, [], ends)[0], [(start + wet_s - 0.11, FOREVER) for start, _ in splashed]


def judge(simulation, actions, promised=()):
    """Raise an AssertionError if the run that these actions gave breaks an invariant."""
    recording = simulation.finish()
    model = Model(simulation.config, actions, recording.bursts, promised)
    hold(recording, model.history(), model.limits)
    assert not recording.times("guard"), "the guard had to act"
    assert not {event.detail for event in recording.events if event.event == "fault"} - {"OSError"}, "a fault"
    searches = [event.t for event in recording.events if event.detail == "gnss_self_test"]
    runs = sum(any(0 <= beep - start < 1 for beep in recording.times("sign", "gnss_searching")) for start in searches)
    limit = simulation.config.settings["self_test"]["gnss_limit"]
    assert runs <= limit or model.blind, f"{runs} GNSS self-tests, past the limit of {limit}"
    return model


def watch_promises(simulation):
    """A list that gains the time of each write that holds up a burst."""
    times, board, write = [], simulation.board, simulation.board.write_store

    def write_store(copy, record):
        if simulation.loop and simulation.loop.beacon.bursts.next_ms() == 1:
            times.append(board.now_ms / 1000)
        write(copy, record)

    board.write_store = write_store
    return times
