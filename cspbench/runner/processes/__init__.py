"""Child processes under limits, and what they print."""
