"""Several searches that share a run, in time slices."""
