"""The maker's declaration, read against the table of rules before anything is measured."""

from ..measure.checks import Check
from .unit import Unit


def review(unit: Unit) -> list[Check]:
    """A failed row for each breach. A figure that the standard leaves to others is judged by its own section."""
    breaches = [breach for breach in unit.config.breaches if not breach.national]
    rows = [
        Check.holds(b.key, unit.cited(b.clause), False, "allowed", group="Configuration", note=b.demand)
        for b in breaches
    ]
    if unit.config.breaches:
        return rows
    return [Check.holds("Forbidden settings", unit.cited("4.5"), True, "none", group="Configuration")]
