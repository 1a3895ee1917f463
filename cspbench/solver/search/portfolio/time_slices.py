"""How long each search of a portfolio runs. Time is deterministic, the store's count of work, so that runs repeat."""

# A unit takes two or three times as long with learning as without.
LEARNING_SHARE = 0.65
_SHORTEST_SLICE = 2_000_000
_GROWTH = 1.25
# Under `adaptive_turns`, learning's share rises between these as its backjumps pass over more levels, in the mean.
_SHARES = 0.03, 0.6
_SKIPPED = 0.045, 0.16
_SKIPPED_AT_FIRST, _CONFLICTS_AT_FIRST = 0.15, 20
# What is left of that share while plain search is on course to finish.
_WHILE_POSTPONED = 0.4
# For each unit of complete search, neighbourhood search gets this much at least and at most.
_LEAST_LNS, _MOST_LNS = 0.2, 2.0
# After it has improved the cost, it may go on until it has done this many times its work so far.
_LNS_PATIENCE = 4
# Core-guided search gets at least this much, and what is left of its share while its bound stands still.
_LEAST_CORES, _WHILE_STALLED = 0.05, 0.3
# Its last cores take the longest, so past this share of the gap it gets more, and steeply so.
_NEAR_THE_END, _FOR_THE_END = 0.8, 12
# Seeking gets this much. With an objective, there is nearly always a solution to find; without, perhaps only a proof.
_SEEKING, _SEEKING_IF_SATISFACTION = 1.0, 0.25
# Local search gets the first, divided by the fewest constraints that it has violated, and the second at least.
_LOCAL, _LEAST_LOCAL = 1.0, 0.15
# After a new record it may go on until it has done this many times its work so far, up to a share of the second.
_LOCAL_PATIENCE, _MOST_LOCAL = 4, 2.0


def adapted_share(conflicts: int, skipped: int, is_postponed: bool) -> float:
    """Where a nogood seldom jumps over a level, it does little that backtracking does not."""
    mean = (skipped + _SKIPPED_AT_FIRST * _CONFLICTS_AT_FIRST) / (conflicts + _CONFLICTS_AT_FIRST)
    rise = min(max((mean - _SKIPPED[0]) / (_SKIPPED[1] - _SKIPPED[0]), 0), 1)
    return (_SHARES[0] + rise * (_SHARES[1] - _SHARES[0])) * (_WHILE_POSTPONED if is_postponed else 1)


def of_complete_search(share: float, spent: int, total: int, may_pass: bool) -> int | None:
    """For a search that has done `spent` of the complete searches' `total`. None if it sits this round out."""
    owed = int(_GROWTH * share * total) - spent
    if may_pass and share < 0.5 and spent:
        return owed if owed > 0 else None
    return max(owed, _SHORTEST_SLICE)


def longest(work: int) -> int:
    """Under `adaptive_turns`: a search that is this far from a restart is suspended."""
    return max(2 * work, _SHORTEST_SLICE)


def of_lns(spent: int, spent_at_improvement: int, complete: int) -> int:
    """`complete` is the work of the complete searches."""
    return int(min(max(_LEAST_LNS * complete, _LNS_PATIENCE * spent_at_improvement), _MOST_LNS * complete)) - spent


def of_cores(spent: int, closed: float, is_behind: bool, is_stalled: bool, complete: int) -> int:
    """It goes on while, at its pace so far, it would close the whole gap in the work of the complete searches."""
    share = closed if is_behind else closed + _FOR_THE_END * max(closed - _NEAR_THE_END, 0)
    return int(max(share * (_WHILE_STALLED if is_stalled else 1), _LEAST_CORES) * complete) - spent


def of_seeking(spent: int, complete: int, is_satisfaction: bool, is_postponed: bool) -> int:
    share = _SEEKING_IF_SATISFACTION if is_satisfaction else _SEEKING
    return int(share * (_WHILE_POSTPONED if is_postponed else 1) * complete) - spent


def of_local(spent: int, spent_at_record: int, fewest_violated: int, complete: int, is_postponed: bool) -> int:
    """The record is that of the fewest violated constraints."""
    earned = max(_LOCAL / max(fewest_violated, 1), _LEAST_LOCAL) * complete
    allowed = min(max(earned, _LOCAL_PATIENCE * spent_at_record), _MOST_LOCAL * complete)
    return int(allowed * (_WHILE_POSTPONED if is_postponed else 1)) - spent
