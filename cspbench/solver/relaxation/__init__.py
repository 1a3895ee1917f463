"""The setting `relaxation`: a linear program at the root, whose multipliers bound the cost."""
