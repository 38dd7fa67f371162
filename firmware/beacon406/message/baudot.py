"""The modified Baudot code (T.001 Table A3)."""

# A character's place is its code; ? marks the codes that are not used.
_TABLE = "?5?9??????4?80??3????6?/-2??71???T?O HNM?LRGIPCVEZDBSYFXAWJ?UQK?"
LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
DIGITS = "0123456789"
CHARACTERS = LETTERS + DIGITS + "-/ "


def to_bits(text: str, width: int = 6) -> int:
    """Letters all start with a 1, which their 5-bit form leaves out."""
    value = 0
    for character in text:
        if character not in (CHARACTERS if width == 6 else LETTERS):
            raise ValueError("%r has no %d-bit Baudot code" % (character, width))
        value = value << width | _TABLE.index(character) & (1 << width) - 1
    return value


def to_text(value: int, count: int, width: int = 6) -> str:
    """`count` characters, with ? for a code that is not in the table."""
    mask, letter = (1 << width) - 1, 32 if width == 5 else 0
    return "".join(_TABLE[value >> width * place & mask | letter] for place in range(count - 1, -1, -1))


def letters_to_bits(operator: str) -> int:
    """An aircraft operator's three-letter designator in 15 bits."""
    if len(operator) != 3:
        raise ValueError("an operator's designator is three letters")
    return to_bits(operator, 5)
