"""The kinds of value that an identity holds. Each turns what a user types into bits, and bits back into that."""

from .. import baudot
from ..baudot import CHARACTERS, DIGITS, LETTERS

_HEX = DIGITS + "ABCDEF"


class Unfit(ValueError):
    """A value that its field cannot hold; the message says what it can."""


def only(text: str, characters: str) -> bool:
    return bool(text) and not text.strip(characters)


def upper_text(value: object) -> str:
    """Upper-case ASCII text, or else nothing, which no field takes."""
    return value.strip().upper() if isinstance(value, str) and all(ord(sign) < 128 for sign in value) else ""


def hex_digits(value: object) -> str:
    """Hex as people type it: any case, spaces, 0x. Empty if it is anything else."""
    words = upper_text(" ".join(value.split()) if isinstance(value, str) else value).split()
    digits = "".join(word[2:] if word.startswith("0X") else word for word in words)
    return digits if only(digits, _HEX) else ""


def whole(value: object) -> int:
    """A number, also as decimal, 0x or 0b text; -1 for anything else."""
    if isinstance(value, int):
        return -1 if isinstance(value, bool) or value >> 64 else value
    text = upper_text(value)
    if len(text) < 80:
        for prefix, digits in (("0X", _HEX), ("0B", "01"), ("", DIGITS)):
            if text.startswith(prefix) and only(text[len(prefix) :].replace(" ", "") if prefix else text, digits):
                return int(text[len(prefix) :].replace(" ", ""), len(digits))
    return -1


class Number:
    """A binary number. It is also the base of the other kinds: `default` is None if a value must be given."""

    def __init__(self, name: str, first: int, width: int, low: int = 0, high: int = 0, default: object = None) -> None:
        self.name = name
        self.field = (first, width)
        self.low = low
        self.high = high or (1 << width) - 1
        self.default = default

    def pack(self, value: object) -> int:
        number = whole(value)
        if not self.low <= number <= self.high:
            raise Unfit("%d to %d" % (self.low, self.high))
        return number

    def unpack(self, bits: int) -> int | str:
        return bits


class Data(Number):
    """Bits whose meaning T.001 leaves to others."""

    def unpack(self, bits: int) -> str:
        return "0x{:X}".format(bits)


class Address(Number):
    """An aircraft's 24-bit address."""

    def pack(self, value: object) -> int:
        number = whole(value)
        if isinstance(value, str):
            digits = hex_digits(value)
            number = int(digits, 16) if len(digits) == 6 else -1
        elif 100_000 <= number <= 999_999:
            number = -1  # as likely to be hex digits that lack their quotes
        if not self.low <= number <= self.high:
            raise Unfit('six hex digits in quotes, "%06X" to "%06X"' % (self.low, self.high))
        return number

    def unpack(self, bits: int) -> str:
        return "%06X" % bits


class RlsTac(Number):
    """The last three digits of a certificate's number; the beacon's type gives the series (A3.3.7.1)."""

    def __init__(self, series: int) -> None:
        super().__init__("tac", 43, 10, 1, 949)
        self.series = series

    def pack(self, value: object) -> int:
        number = whole(value)
        if number > self.series:
            number -= self.series
        if not self.low <= number <= self.high:
            raise Unfit("%d to %d" % (self.series + self.low, self.series + self.high))
        return number

    def unpack(self, bits: int) -> int:
        return self.series + bits


class Mmsi(Number):
    """The last six digits of an MMSI: in binary in 20 bits, or in Baudot in 36."""

    @staticmethod
    def _digits(value: object) -> str:
        text = upper_text(value).replace(" ", "") if isinstance(value, str) else "{:06d}".format(whole(value))
        return text if len(text) in (6, 9) and only(text, DIGITS) else ""

    @staticmethod
    def country(value: object) -> int | None:
        """The first three digits, if all nine are given."""
        text = Mmsi._digits(value)
        return int(text[:3], 10) if len(text) == 9 else None

    def pack(self, value: object) -> int:
        text = self._digits(value)[-6:]
        if not text:
            raise Unfit("an MMSI's nine digits, or its last six (000000 to 999999)")
        return int(text, 10) if self.field[1] == 20 else baudot.to_bits(text)

    def unpack(self, bits: int) -> str:
        return "%06d" % bits if self.field[1] == 20 else baudot.to_text(bits, 6)


class Text(Number):
    """Baudot characters, right-justified."""

    def pack(self, value: object) -> int:
        text, count = upper_text(value), self.field[1] // 6
        if len(text) > count or not only(text, CHARACTERS):
            raise Unfit("1 to %d characters from A-Z, 0-9, hyphen, / and space" % count)
        if self.name == "call_sign" and only(text, DIGITS):
            raise Unfit("a call sign with a letter in it: digits alone are read as an MMSI")
        return baudot.to_bits(" " * (count - len(text)) + text)

    def unpack(self, bits: int) -> str:
        return baudot.to_text(bits, self.field[1] // 6).strip()


class CallSign(Number):
    """Four Baudot characters and three BCD digits, left-justified (A2.3)."""

    def pack(self, value: object) -> int:
        text = upper_text(value)
        if len(text) > 7 or not only(text, CHARACTERS) or text[4:].strip(DIGITS):
            raise Unfit("1 to 4 characters from A-Z, 0-9, hyphen, / and space, then up to 3 digits")
        return baudot.to_bits((text + "   ")[:4]) << 12 | int((text[4:] + "AAA")[:3], 16)

    def unpack(self, bits: int) -> str:
        digits = "".join("0123456789 ?????"[bits >> shift & 15] for shift in (8, 4, 0))
        return (baudot.to_text(bits >> 12, 4) + digits).strip()


class Character(Number):
    """A vessel's beacon number in Baudot (A2.2)."""

    def pack(self, value: object) -> int:
        text = upper_text(value) or str(whole(value))
        if len(text) != 1 or not only(text, DIGITS + LETTERS):
            raise Unfit("one character, 0 to 9 or A to Z")
        return baudot.to_bits(text)

    def unpack(self, bits: int) -> str:
        return baudot.to_text(bits, 1)


class Operator(Number):
    """An aircraft operator's three-letter designator, in 15 or 18 bits."""

    def pack(self, value: object) -> int:
        text = upper_text(value)
        if len(text) != 3 or not only(text, LETTERS):
            raise Unfit("three letters, A to Z")
        return baudot.to_bits(text, self.field[1] // 3)

    def unpack(self, bits: int) -> str:
        return baudot.to_text(bits, 3, self.field[1] // 3)


class Choice(Number):
    """A word, whose place in `words` is its code. If the first is "none", false and true are the first two."""

    def __init__(self, name: str, first: int, width: int, words: tuple[str, ...]) -> None:
        super().__init__(name, first, width)
        self.words = words

    def pack(self, value: object) -> int:
        word = upper_text(value).lower().replace("_", "-").replace(" ", "-")
        if isinstance(value, bool) and self.words[0] == "none":
            return int(value)
        if not word or word not in self.words:
            raise Unfit("one of " + ", ".join('"%s"' % word for word in self.words if word))
        return self.words.index(word)

    def unpack(self, bits: int) -> str:
        return (self.words[bits] if bits < len(self.words) else "") or "spare"
