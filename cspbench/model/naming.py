"""The names under which profiles and traces show constraints, and by which a selector finds them again."""

from collections import Counter

from cspbench.model.instance import Instance


def constraint_ids(instance: Instance) -> list[str]:
    """A constraint's id if that names it alone, and else its number, as in #12."""
    labels = [constraint.label.ids for constraint in instance.constraints]
    uses = Counter(name for ids in labels for name in set(ids))
    return [
        ids[0] if ids and uses[ids[0]] == 1 and not ids[0].startswith("#") else f"#{instance.number(position)}"
        for position, ids in enumerate(labels)
    ]
