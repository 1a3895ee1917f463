"""Refutes a node at which propagation or search moves a bound by small steps across a huge domain."""
