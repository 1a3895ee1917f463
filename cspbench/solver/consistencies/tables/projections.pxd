from cspbench.solver.core.types cimport Handle, Int, Ints, Long, Word

# One table's part in a separator.
cdef struct Side:
    Handle table
    Handle keys
    Side* next_of_table
    Side* next_of_keys  # a ring
    Int number
    Ints positions  # of the separator's variables in the table
    Word covered  # those of the first 64 positions, as bits
    Ints codes  # see Coding in fpwc.py
    Ints head
    Ints tail
    Ints residues  # per key, a tuple that has it, or NONE; NULL where none are kept

# For learning: why a key has left its separator.
cdef struct Loss:
    Long time  # reversible: the log's length then; NONE at the root, and 0 while the key has not been lost this way
    Long order  # increases along a branch
    Side* side  # the one that had no tuple left with it
    Long visit  # the last explanation that has needed it

ctypedef Loss* LossPtr
ctypedef Side* SidePtr
