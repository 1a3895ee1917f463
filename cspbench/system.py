"""What every process of ours must heed of the system."""

import resource

# A BLAS starts a thread per core on import, and their spinning would count as CPU time.
ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def is_address_space_limited() -> bool:
    """As by `ulimit -v` or `-d`. A library that is then refused memory may fail in any way."""
    kinds = resource.RLIMIT_AS, resource.RLIMIT_DATA
    return any(resource.getrlimit(kind)[0] != resource.RLIM_INFINITY for kind in kinds)
