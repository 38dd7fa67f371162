"""A W, an RP2350 and a strange chip, as far as a disguised Pico can stand in for them."""

import json

import pytest

from beacon406 import pins, settings
from emulator import disguise
from emulator.rig import SHORT, Rig, read_filtered_burst

pytestmark = pytest.mark.board


def with_machine(source):
    return lambda files: files.update({"machine.py": source})


def test_pico_w_fails_a_flat_battery_and_shows_it_on_the_radios_led(uf2):
    rig = Rig(uf2, edit=with_machine(disguise.WIRELESS_MACHINE), homer={"enabled": False})
    assert (rig.pin["status_led"], rig.pin["battery"]) == (25, 29)
    disguise.rename(rig, "Pi Pico W with RP2040")
    disguise.wire_vsys_as_on_a_w(rig, 2.0)
    led = rig.trace(disguise.LED_PIN)
    rig.boot()
    rig.press(rig.pin["test"], 2.2)
    rig.run(8)
    signs = [record["detail"] for record in rig.records() if record.get("event") == "sign"]
    assert any("battery" in sign for sign in signs) and "passed" not in signs
    assert len(rig.bursts()) == 1
    assert len(led) > 4
    assert [level for _, level in rig.edges["status_led"]] == [1]  # the radio's chip select, which must not blink
    assert rig.ask("board")["battery_mv"] == pytest.approx(2000, abs=10)
    assert rig.ask("status")["problems"] == []


def test_pico_2_w_is_worked_through_the_rp2350s_addresses_with_every_part_fitted(uf2):
    def edit(files):
        files["machine.py"] = disguise.RECORDING_MACHINE + disguise.WIRELESS_MACHINE.replace(b"from umachine", b"#")
        del files["main.py"]

    rig = Rig(uf2, edit=edit, transmitter={"modulator": "pwm"})
    disguise.rename(rig, "Pi Pico 2 W with RP2350")
    used = disguise.map_as_rp2350(rig)
    rig.mcu.gpio[2].add_listener(lambda level, _: rig.drive(2, level == 1))  # its pads do not read back
    rig.make_board()
    rig.do(
        "import machine, sys\nfrom beacon406_boards.machine_api import watchdog\n"
        "board.feed_watchdog(8000); watchdog.disarm(); board.retain(5, 406)\n"
        f"probe = board.make_probe(settings, [])\nboard.set_outputs({pins.GNSS_POWER | pins.HOMER_ENABLE})"
    )
    assert not rig.mcu.watchdog.timer.enable and rig.mcu.watchdog.scratch_data[7] == 406
    rig.begin("board.sleep(300, True); print(board.read(0))")
    rig.receive(b"$GPGGA")
    assert rig.finish() == "b'$GPGGA'"
    rig.do(f"board.set_outputs(0); board.transmit(bytearray({SHORT!r}))")
    rig.run(0.5)
    assert read_filtered_burst(rig.spans("tx_enable")[0], rig.edges["phase_pwm"]).frame == SHORT
    gaps, text = json.loads(rig.do("import json; print(json.dumps(probe.collect()['lines'][0]))"))
    assert gaps[int(text[1])] == pytest.approx(440_000, abs=2)
    rig.edges["homer_tone"].clear()
    rig.do(f"board.tx_enable(); board.set_outputs({pins.HOMER_ENABLE}); time.sleep_ms(420); board.close()")
    periods = [b[0] - a[0] for a, b in zip(rig.spans("homer_tone"), rig.spans("homer_tone")[1:], strict=False)]
    assert (1 / max(periods), 1 / min(periods)) == pytest.approx((385, 1333), rel=0.02)

    by_python = set(json.loads(rig.do("print(list(machine.touched))")))
    assert {address for address in by_python if address >> 28 == 4} <= used
    assert used == {
        0x40028000 + 8 * 2,  # GPIO2_STATUS
        0x40072038,  # UARTIMSC, set and clear
        0x40073038,
        0x400A8008 + 20 * 3,  # GP6's slice: CTR and CC
        0x400A800C + 20 * 3,
        0x400B0028,  # TIMERAWL
        0x400DB000,  # the watchdog's CTRL, clear
        0x400D8028,  # SCRATCH7
    }
    assert not rig.mcu.pio[1].machines[0].enabled and rig.mcu.pio[1].machines[0].pc == 0  # the radio's
    assert rig.do("print('beacon406_boards.chips.rp2040' in sys.modules)") == "False"


def test_unknown_chip_touches_no_register_keeps_tx_enable_low_and_says_why(uf2):
    rig = Rig(uf2, edit=with_machine(disguise.RECORDING_MACHINE), profile="elt-dt")
    disguise.rename(rig, "Pi Pico 9 with RP9999")
    rig.boot()
    rig.drive(rig.pin["on"], False)
    rig.run(6)
    assert not rig.edges["tx_enable"] and rig.mcu.gpio[rig.pin["tx_enable"]].output_enable
    (said,) = [record["detail"] for record in rig.records() if record.get("event") == "fault"]
    assert "RP9999" in said and rig.ask("status")["problems"] == [said]
    rig.enter_raw_repl()
    assert rig.do("import machine; print(len(machine.touched))") == "0"
    assert not rig.resets and all(pio.stopped for pio in rig.mcu.pio)


def test_pins_that_the_board_lacks_are_named_and_distress_goes_on(uf2):
    bad = {"status_led": "LED_RED", "battery": 5, "strobe": 40, "test": 41, "homer_tone": 42, "gnss_rx": 21}

    def edit(files):
        stored = settings.load(files[settings.FILE_NAME])
        stored["pins"].update(bad)  # GP21 receives for UART1, and GP0 sends for UART0
        files[settings.FILE_NAME] = settings.dump(stored).encode()

    rig = Rig(uf2, edit=edit, profile="elt-dt")
    rig.boot()
    rig.drive(rig.pin["on"], False)
    rig.await_burst(6)
    rig.run(0.7)
    assert rig.bursts()[0].frame.startswith(b"\xff\xfe\x2f")
    status = rig.ask("status")
    assert sorted(problem.split()[0] for problem in status["problems"]) == sorted("pins." + role for role in bad)
    assert status["faults"] == 0 and not rig.resets
    assert rig.ask("board")["battery_mv"] == 0
