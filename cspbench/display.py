"""Text in a terminal, where a character takes none, one or two columns."""

import unicodedata


def printable(text: str) -> str:
    """Control characters and undecodable bytes spelt out, so that a name cannot steer a terminal or break a line."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {plural(number, noun)}"


def plural(number: int, noun: str) -> str:
    return noun if number == 1 else f"{noun}es" if noun.endswith("x") else f"{noun}s"


def duration(seconds: float) -> str:
    for size, unit in ((86400, "days"), (3600, "h"), (60, "min"), (1, "s")):
        if seconds >= 2 * size:
            return f"{round(seconds / size, 1):g} {unit}"
    return f"{seconds:.2g} s"


def columns(text: str) -> int:
    return len(text) if text.isascii() else sum(map(_columns, unicodedata.normalize("NFC", text)))


def padded(text: str, width: int, align: str = "<", fill: str = " ") -> str:
    """`align` is one of format's: <, > or ^."""
    return format(text, f"{fill}{align}{max(1, width + len(text) - columns(text))}") if width else text


def _columns(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in ("W", "F") else 1
