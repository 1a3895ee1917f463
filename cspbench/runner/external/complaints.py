"""Why an external solver gave no answer. ACE and Choco say it among banners and stack traces."""

import re

# The most telling first.
_CAUSES = (
    r"^Fatal Error: *(\S.*)",
    r"^(Missing Implementation\s+Method \w+)",
    r"^! ERROR: *\n?(\S.*)",
    r"^Problem: *(\S.*)",
    r'^(?:Exception in thread "[^"\n]*" )?((?:\w+\.)+\w*(?:Exception|Error): (?!UNSUPPORTED$)\S.*)\n\tat ',
    r'^(?:Exception in thread "[^"\n]*" )?((?:\w+\.)+\w*(?:Exception|Error))\n\tat ',
)
# The XCSP3 parser's callback, which names the part of the instance.
_CALLBACK = re.compile(r"^\tat [\w.$]+\.(build(?:Ctr|Obj|Var)\w+)\(", re.MULTILINE)
# Choco's; their parser's; ACE's.
_REFUSAL = re.compile(
    r"\bRuntimeException: UNSUPPORTED$|^Missing Implementation$|^unimplemented case|AssertionError: not implemented$",
    re.MULTILINE,
)


def is_refusal(ending: str) -> bool:
    """Whether it says that it does not support the instance, if not in an `s` line."""
    return bool(_REFUSAL.search(ending))


def complaint(ending: str) -> str:
    """To append to a message; empty if there is none."""
    for pattern in _CAUSES:
        if found := re.search(pattern, ending, re.MULTILINE):
            cause, callback = " ".join(found[1].split())[:200], _CALLBACK.search(ending)
            return f": {cause}" + (f", in {callback[1]}" if callback and callback[1] not in cause else "")
    return ""
