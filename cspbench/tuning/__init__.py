"""`tune`: which consistency, on which constraints and when, for a whole series."""
