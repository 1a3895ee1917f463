"""Series that the reader of a report defines, by patterns on the instances' names."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

import pandas as pd

from cspbench.display import printable
from cspbench.errors import ConfigError
from cspbench.report.text import bare_name, listed, natural_order


def regroup(runs: pd.DataFrame, groups: Sequence[tuple[str, str]]) -> None:
    """Moves each instance to the series of the first pattern that it matches. The others keep theirs."""
    if not groups:
        return
    instances = sorted(runs["instance"].unique(), key=natural_order)
    series: dict[str, str] = {}
    for name, pattern in groups:
        if not name.strip() or not pattern:
            raise ConfigError(f"a group needs a name and a pattern, as in 'small=aim-50*', not '{name}={pattern}'")
        matches = [instance for instance in instances if _matches(instance, pattern)]
        if not matches:
            known = printable(f"no instance matches '{pattern}'")
            raise ConfigError(f"{known}; * stands for any text, and the names are {listed(instances)}")
        series = dict.fromkeys(matches, printable(name)) | series
    runs["series"] = runs["instance"].map(series).fillna(runs["series"]).astype(object)


def _matches(instance: str, pattern: str) -> bool:
    """With or without its folders and extensions, since tables show it without."""
    spellings = (instance, instance.rpartition("/")[2], bare_name(instance))
    return any(each == pattern or fnmatchcase(each, pattern) for each in spellings)
