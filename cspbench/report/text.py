"""Names and numbers as a reader sees them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cspbench.report.sequential import Ratio

_FOLDERS_AND_SUFFIXES = re.compile(r"^.*/|(\.(xml|xcsp3?|gz|bz2|xz|lzma))+$")
# The least value that gets so many decimals, rounding included.
_DECIMALS = ((99.95, 0), (9.995, 1), (0.9995, 2), (0.00995, 3), (0.000995, 4), (0.0000995, 5))


def natural_order(name: str) -> list[str | int]:
    """A sort key that puts dubois-9 before dubois-10."""
    return [int(part) if index % 2 else part.casefold() for index, part in enumerate(re.split(r"([0-9]{1,99})", name))]


def is_number(value: Any) -> bool:
    """Of a value from a file, which may be anything."""
    return type(value) in (int, float) and abs(value) < 1e300


def bare_name(instance: str) -> str:
    return _FOLDERS_AND_SUFFIXES.sub("", instance)


def file_names(names: Iterable[str]) -> list[str]:
    """A harmless file name for each name, distinct even on a file system that ignores case."""
    taken: dict[str, str] = {}
    for name in names:
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        stem = candidate = re.sub(r"[^A-Za-z0-9+]+", "-", plain)[:120].strip("-") or "unnamed"
        number = 1
        while candidate.lower() in taken:
            number += 1
            candidate = f"{stem}-{number}"
        taken[candidate.lower()] = candidate
    return list(taken.values())


def free_name(built_in: str, taken: Iterable[str]) -> str:
    """A config may call its own table or plot anything, also what a later release calls a built-in one."""
    lower = {name.lower() for name in taken}
    while built_in.lower() in lower:
        built_in = f"built-in-{built_in}"
    return built_in


def listed(names: Sequence[str], most: int = 4) -> str:
    """a, b and c; past `most`, the rest are counted."""
    shown = [*names[: most - 1], f"{len(names) - most + 1:,} more"] if len(names) > most else names
    return " and ".join([", ".join(shown[:-1]), shown[-1]]) if len(shown) > 1 else "".join(shown)


def amount(value: float) -> str:
    """Three significant digits, and two below a tenth: 1,234 and 12.3 and 0.012 and 0.00012."""
    size = abs(value)
    decimals = next((places for least, places in _DECIMALS if size >= least), 6 if size else 0)
    return f"{value:,.{decimals}f}"


def count(value: float) -> str:
    """In full, but for the fraction of a large mean."""
    return f"{value:,.0f}" if value >= 100 or value == int(value) else f"{value:.1f}"


def short_count(value: float) -> str:
    """21.4k and 1.2M."""
    for unit, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if value >= unit * 0.99995:
            return f"{value / unit:,.1f}{suffix}"
    return count(value)


def seconds(value: float) -> str:
    if not value:
        return "0"
    return f"{factor(1000 * value)} ms" if value < 0.0995 else f"{factor(value)} s"


def ratio(value: float) -> str:
    return amount(value) if 0.1 <= value < 1e9 else f"{value:#.2g}"


def factor(value: float) -> str:
    """Two significant digits, for a sentence: 0.45 and 3.1 and 1,200. Just above 1 it takes three, as in 1.04."""
    if not 1e-7 <= value < 1e9:
        return f"{value:.1e}"
    if 0.995 <= value < 1.15:
        return f"{value:.2f}"
    rounded = float(f"{value:.2g}")
    return f"{rounded:,.{max(0, 1 - math.floor(math.log10(rounded)))}f}"


def bounded_share(ratio: "Ratio", of: str) -> str:
    """As in: 0.45 of the nodes (0.38 to 0.53); 3.1 times the nodes."""
    spelt = factor(ratio.mean)
    interval = "" if math.isnan(ratio.low + ratio.high) else f" ({factor(ratio.low)} to {factor(ratio.high)})"
    return f"{spelt} {'of' if ratio.mean < 0.995 else 'times'} {of}{interval}"


def probability(value: float) -> str:
    return "<0.001" if value < 0.001 else f"{value:.3f}"
