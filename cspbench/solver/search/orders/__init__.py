"""Which variable to branch on, and which value to try."""
