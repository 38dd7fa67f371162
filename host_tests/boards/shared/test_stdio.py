from types import SimpleNamespace


def test_port_whose_poll_always_says_yes_waits_once_and_then_for_the_host_to_type(import_with):
    """As an ESP32-S3 does: its write to a full buffer gives up after 500 ms."""
    host = SimpleNamespace(now_ms=0, byte_ms=500, typed=[b"old"])

    def write(_):
        host.now_ms += host.byte_ms

    clock = SimpleNamespace(ticks_ms=lambda: host.now_ms, ticks_diff=lambda later, earlier: later - earlier)
    poll = SimpleNamespace(register=lambda *_: None, ipoll=lambda _: [True])
    select = SimpleNamespace(poll=lambda: poll, POLLIN=1, POLLOUT=4)
    module = import_with("machine_api.stdio", time=clock, select=select, machine=SimpleNamespace())
    module.sys = SimpleNamespace(stdin=None, stdout=SimpleNamespace(buffer=SimpleNamespace(write=write)))
    stdio = module.Stdio()
    stdio.readable, stdio.read = lambda: bool(host.typed), host.typed.pop

    assert (stdio.write(bytes(128)), stdio.write(bytes(128)), stdio.writable(), host.now_ms) == (1, 0, False, 500)
    host.byte_ms, host.typed[:] = 0, [b"status"]
    assert stdio.write(bytes(128)) == 128
