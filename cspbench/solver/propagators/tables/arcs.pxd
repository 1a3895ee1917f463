# The layout of bitwise.py's arcs.

from cspbench.solver.core.types cimport Var, Word

# From a changed variable y to the variable x that is revised.
cdef struct Arc:
    Var* x
    Word* by_y  # per index of y, a bitset over x
    Word* by_x
    int* residues  # per index of x, a word of y
    int conflicts  # with more values than this, y supports every value of x
    int origin

# An arc's relation as it was posted, whatever a plugin has since done to the rows in use.
cdef struct Matrix:
    Word* by_y
    Word* by_x

# All arcs out of one variable. A lane is an arc between two domains of one word.
cdef struct Hub:
    Word* rows  # rows[b * lanes + k]: what index b allows at the end of lane k
    Var** targets
    int* origins
    int* active  # per domain size, how many of the lanes can remove anything
    Arc* arcs
    int lanes
    int arc_count
    Matrix* matrices  # only for learning: those of the lanes, then those of the arcs

# A set of variables, to which a probe is confined. Constraints are known by their origins.
cdef struct Region:
    int stamp  # positive, and the same only for the same set
    int* stamps  # per variable: it is in the set if this is `stamp`
    int** scopes  # per constraint, positions in `stamps`
    int* arities
    int* verdicts  # per constraint: the stamp that it was last tested for, negated if it lay outside

# What a plugin's subnetwork may change.
cdef struct Wiring:
    Hub* hubs  # per variable of the store
    Region* region  # if set, only the constraints within it are revised

ctypedef Arc* ArcPtr
ctypedef Matrix* MatrixPtr
ctypedef Hub* HubPtr
ctypedef Region* RegionPtr
ctypedef Wiring* WiringPtr

cdef inline bint leaves_out(Region* region, int origin) noexcept:
    cdef int i
    if region == NULL or region.verdicts[origin] == region.stamp:
        return False
    if region.verdicts[origin] == -region.stamp:
        return True
    for i in range(region.arities[origin]):
        if region.stamps[region.scopes[origin][i]] != region.stamp:
            region.verdicts[origin] = -region.stamp
            return True
    region.verdicts[origin] = region.stamp
    return False
