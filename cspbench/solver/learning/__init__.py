"""Conflict analysis and the learnt nogoods. docs/algorithms/learning.md says how the parts fit."""
