"""Signals written as other people's tools write them."""

import struct
import zipfile
import zlib

import numpy as np


def changes(traces):
    return sorted((time, column, level) for column, trace in enumerate(traces.values()) for time, level in trace)


def vcd(traces, timescale="1 us", tick=1e-6, end=1.0):
    codes = [chr(33 + column) for column in range(len(traces))]
    lines = [f"$timescale {timescale} $end", "$scope module top $end"]
    lines += [f"$var wire 1 {code} {name} $end" for code, name in zip(codes, traces, strict=True)]
    lines += ["$upscope $end", "$enddefinitions $end"]
    for time, column, level in changes(traces):
        lines += [f"#{round(time / tick)}", f"{level}{codes[column]}"]
    return "\n".join([*lines, f"#{round(end / tick)}"]) + "\n"


def rows(traces):
    """(time, levels) at each change."""
    levels, table = [0] * len(traces), {}
    for time, column, level in changes(traces):
        levels[column] = level
        table[time] = list(levels)
    return table.items()


def saleae(traces, heading="Time [s]", scale=1, shift=0):
    lines = [",".join([heading, *traces])]
    lines += [",".join([f"{(time + shift) * scale:.9f}", *map(str, levels)]) for time, levels in rows(traces)]
    return "\n".join(lines) + "\n"


def samples(traces, rate, end=1.0):
    """A row of levels for each sample."""
    times, levels = zip(*rows(traces), strict=True)
    return np.array(levels, np.uint8)[np.searchsorted(times, np.arange(round(end * rate)) / rate + 1e-12) - 1]


def session(path, traces, rate, end=1.0, first_probe=1, unit=1):
    weights = 1 << np.arange(first_probe - 1, first_probe - 1 + len(traces))
    data = (samples(traces, rate, end) @ weights).astype(f"<u{unit}").tobytes()
    probes = "".join(f"probe{number}={name}\n" for number, name in enumerate(traces, first_probe))
    device = f"capturefile=logic-1\ntotal probes={8 * unit}\nsamplerate={rate / 1000:g} kHz\n{probes}unitsize={unit}\n"
    size = len(data) // (12 * unit) * unit
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("version", "2")
        archive.writestr("metadata", f"[global]\nsigrok version=0.5.2\n\n[device 1]\n{device}")
        for number, start in enumerate(range(0, len(data), size), 1):
            archive.writestr(f"logic-1-{number}", data[start : start + size])
    return path


def sdriq(pairs, rate, centre, bits):
    header = struct.pack("<IQQII", rate, centre, 1_716_285_600_000, bits, 0)
    data = (pairs * (2 ** (bits - 1) - 1)).astype("<i2" if bits == 16 else "<i4")
    return header + struct.pack("<I", zlib.crc32(header)) + data.tobytes()


def wav_with_chunk(pairs, rate, auxi):
    chunks = {
        b"fmt ": struct.pack("<HHIIHH", 1, 2, rate, 4 * rate, 4, 16),
        b"auxi": auxi,
        b"data": (pairs * 32767).astype("<i2").tobytes(),
    }
    body = b"WAVE" + b"".join(name + struct.pack("<I", len(data)) + data for name, data in chunks.items())
    return b"RIFF" + struct.pack("<I", len(body)) + body
