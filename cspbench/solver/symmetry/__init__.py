"""Finds permutations of the literals x = v that map solutions to solutions. See docs/algorithms/symmetry.md."""
