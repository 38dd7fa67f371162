"""`beacon406 battery`: the capacity lost before activation, and the life that the rest gives."""

import argparse
from dataclasses import asdict

from ..battery import Budget, read_budget
from ..measure.checks import FAIL, Check, print_checks
from ..output import print_json
from ..terminal import shown


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="TOML: [battery] capacity_mah, years, yearly_loss_percent, standby_ma, other_losses_mah, factor; "
        "[self_test] current_ma, seconds, per_year; [gnss_self_test] current_ma, seconds, count; "
        "[operation] rated_hours; each [[load]] name, current_ma, seconds, every_seconds",
    )


def run(args: argparse.Namespace) -> int:
    budget = read_budget(args.file)
    missing = "no [[load]] gives the current while active"
    checks = [
        Check.within("Capacity at activation", "4.5.1", [budget.remaining_mah], 0, None, "mAh", strict=True),
        Check.within("Operating life", "4.5.1", [budget.life_hours], budget.rated_hours, None, "h", missing=missing),
    ]
    failed = any(check.verdict == FAIL for check in checks)
    if args.json:
        derived = {name: getattr(budget, name) for name in ("total_mah", "remaining_mah", "active_ma", "life_hours")}
        print_json(asdict(budget) | derived | {"checks": [check.as_json() for check in checks], "passed": not failed})
    else:
        _print_budget(budget)
        print_checks(checks)
    return int(failed)


def _print_budget(budget: Budget) -> None:
    scaled = f" x {budget.factor:g}" if budget.factor != 1 else ""
    rows = [
        ("Capacity when new", budget.capacity_mah, "mAh"),
        ("  Self-discharge", budget.self_discharge_mah, "mAh"),
        ("  Self-tests", budget.self_tests_mah, "mAh" + scaled),
        ("  GNSS self-tests", budget.gnss_self_tests_mah, "mAh" + scaled),
        ("  Standby", budget.standby_mah, "mAh" + scaled),
        ("  Other losses", budget.other_losses_mah, "mAh"),
        ("Lost before activation", budget.total_mah, "mAh"),
        *((f"  {shown(name)[:50]}", current, "mA") for name, current in budget.loads_ma),
        ("Mean current while active", budget.active_ma, "mA"),
    ]
    for label, value, unit in rows:
        if value is not None:
            print(f"{label:28} {value:10.2f} {unit}")
    print()
