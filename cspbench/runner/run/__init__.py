"""One run of our own solver, in this process."""
