"""Tables and plots from their specifications: those of a config's `report`, and the built-in tables that fit one."""
