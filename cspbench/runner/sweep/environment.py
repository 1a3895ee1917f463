"""The environment of a run. What bears on its speed comes from the sweep, whichever machine or program starts it."""

import os
from collections.abc import Mapping

from cspbench.system import ONE_THREAD

# Dask's nanny sets several of these for its worker. MALLOC_TRIM_THRESHOLD_ alone can double the time to read a file.
_TUNING = ("MALLOC_", "GLIBC_TUNABLES", "PYTHONMALLOC", "PYTHONHASHSEED", "CSPBENCH_PORTABLE")
# The executor's own settings, for which no run has a use.
_EXECUTOR = ("DASK_",)


def tuning() -> dict[str, str]:
    """What a sweep sends along with its runs."""
    return {name: value for name, value in os.environ.items() if name.startswith(_TUNING)}


def for_runs(sweeps_tuning: Mapping[str, str]) -> dict[str, str]:
    """The rest, such as PATH, is this machine's."""
    rest = {name: value for name, value in os.environ.items() if not name.startswith(_TUNING + _EXECUTOR)}
    return {**rest, **sweeps_tuning, **ONE_THREAD}
