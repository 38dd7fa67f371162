"""The parts of the manual that come from the source. `make generated` rewrites them."""

import re

from beacon406.control import modes, signs
from beacon406.pins import OUTPUTS
from beacon406_tools.config.schema import SECTIONS
from beacon406_tools.inputs.duration import format_duration
from host_tests.reference_data import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
_BLOCK = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def states():
    yield from ("```mermaid", "stateDiagram-v2", f"    [*] --> {modes.READY}")
    for mode, row in modes.TRANSITIONS.items():
        for target in dict.fromkeys(row.values()):
            yield f"    {mode} --> {target}: {', '.join(event for event in row if row[event] == target)}"
    yield "```"


def sign_table():
    yield from ("| Sign | Outputs | Pulses | On, ms | Off, ms |", "|---|---|---|---|---|")
    for name, outputs, count, on_ms, off_ms in (sign for sign in vars(signs).values() if isinstance(sign, tuple)):
        driven = ", ".join(pin for bit, pin in enumerate(OUTPUTS.split()) if outputs >> bit & 1)
        yield f"| `{name}` | {driven} | {count} | {on_ms} | {off_ms} |"


def _shown(key, value):
    if key.kind == "duration":
        return f'"{format_duration(value)}"'
    if key.kind == "flag":
        return str(value).lower()
    return f'"{value or "none"}"' if value is None or key.kind == "choice" else str(value)


def keys():
    for section, table in SECTIONS.items():
        yield from ("", f"### [{section}]", "")
        if section == "pins":
            yield from ("| Key | Default | Signal |", "|---|---|---|")
            yield from (f"| `{name}` | {_shown(key, key.default)} | {key.meaning} |" for name, key in table.items())
            continue
        yield from ("| Key | Default | Range | Meaning |", "|---|---|---|---|")
        for name, key in table.items():
            span = f"{_shown(key, key.low)} to {_shown(key, key.high)}".replace('"', "") if key.high else ""
            yield f"| `{name}` | {_shown(key, key.default)} | {', '.join(key.choices) or span} | {key.meaning} |"


def rewritten(text):
    makers = {"states": states, "signs": sign_table, "keys": keys}
    return _BLOCK.sub(lambda found: found[1] + "\n".join(makers[found[2]]()) + "\n" + found[3], text)


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(rewritten(page.read_text("utf-8")), "utf-8")
