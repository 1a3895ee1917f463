"""Runs of other solvers."""
