"""Users' Python files, which register algorithms of their own: reading, compiling and loading them."""
