"""What every process of ours must heed of the system."""

import gc
import resource
from collections.abc import Iterator
from contextlib import contextmanager

# A BLAS starts a thread per core on import, and their spinning would count as CPU time.
ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def is_address_space_limited() -> bool:
    """As by `ulimit -v` or `-d`. A library that is then refused memory may fail in any way."""
    kinds = resource.RLIMIT_AS, resource.RLIMIT_DATA
    return any(resource.getrlimit(kind)[0] != resource.RLIM_INFINITY for kind in kinds)


@contextmanager
def without_collection(freezes: bool = False) -> Iterator[None]:
    """For work that makes many objects and frees few, which the collector would only walk again and again.

    With `freezes`, it never looks at them afterwards either. That suits objects that live to the end of the process.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if freezes:
            gc.freeze()
        if was_enabled:
            gc.enable()
