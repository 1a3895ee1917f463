"""Local search: it changes one full assignment until that violates nothing. See docs/algorithms/local-search.md."""
