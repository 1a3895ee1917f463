"""Any text as ASCII LaTeX that prints it."""

import re
import unicodedata
from functools import lru_cache

from cspbench.presentation import Label

_FIGURE = re.compile(r"[0-9]+([,.][0-9]+)*")  # most of a large table
_LETTERS = {"ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L"}
_SYMBOLS = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    # In braces, or the \\ that ends the row above would take them as its argument.
    **{character: f"{{{character}}}" for character in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
    **{letter: f"{{\\{name}}}" for letter, name in _LETTERS.items()},
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "
    "omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_SYMBOLS |= {
    unicodedata.lookup(
        f"greek {'small' if name.islower() else 'capital'} letter {name.replace('mbd', 'md')}"
    ): f"$\\{name}$"
    for name in _GREEK.split()
}
# Only commands that need no package, under any font encoding.
_MATHEMATICS = {
    "pm": "±", "mp": "∓", "times": "\u00d7", "div": "÷", "cdot": "·⋅", "mu": "µ", "leq": "≤", "geq": "≥", "neq": "≠",
    "approx": "≈", "equiv": "≡", "infty": "∞", "surd": "√", "in": "∈", "notin": "∉", "subset": "⊂", "subseteq": "⊆",
    "cap": "∩", "cup": "\u222a", "emptyset": "∅", "forall": "∀", "exists": "∃", "neg": "¬", "wedge": "∧",
    "vee": "\u2228", "to": "→", "gets": "←", "leftrightarrow": "↔", "Rightarrow": "⇒", "Leftrightarrow": "⇔",
    "uparrow": "↑", "downarrow": "↓", "bullet": "•", "ast": "\u2217", "top": "\u22a4", "bot": "⊥", "ell": "\u2113",
}  # fmt: skip
_PUNCTUATION = {
    "textendash": "\u2013", "textemdash": "—", "textquoteleft": "\u2018", "textquoteright": "\u2019",
    "textquotedblleft": "“", "textquotedblright": "”", "dots": "…", "S": "§", "P": "¶", "dag": "†", "ddag": "‡",
    "pounds": "£", "texteuro": "€", "textyen": "¥", "copyright": "©", "textregistered": "®", "texttrademark": "™",
    "textexclamdown": "¡", "textquestiondown": "¿", "textperthousand": "‰", "i": "\u0131",
}  # fmt: skip
_SYMBOLS |= {character: f"$\\{name}$" for name, characters in _MATHEMATICS.items() for character in characters}
_SYMBOLS |= {character: f"{{\\{name}}}" for name, character in _PUNCTUATION.items()}
_SYMBOLS |= {"°": r"$^\circ$", "\u2212": "$-$", "\u2032": "$'$", "\u2044": "/"}


def typeset(text: str) -> str:
    """Escaped, but for the pieces of a label that have LaTeX of their own."""
    if not isinstance(text, Label):
        return escape(text)
    spelt = "".join(escape(piece.text) if piece.latex is None else piece.latex for piece in text.pieces)
    return f"{{}}{spelt}" if spelt.startswith(("[", "*")) else spelt


@lru_cache(maxsize=4096)
def escape(text: str) -> str:
    if _FIGURE.fullmatch(text):
        return text
    spelt = "".join(map(_character, unicodedata.normalize("NFC", text)))
    return re.sub(r"([-,'])(?=\1)", r"\1{}", spelt)  # no ligatures


def _character(character: str) -> str:
    if character in _SYMBOLS or character.isascii():
        return _SYMBOLS.get(character, character)
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and len(accents) == 1 and accents[0] in _ACCENTS and letter.isalpha():
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    kind, plain = unicodedata.decomposition(character).partition(" ")[0], unicodedata.normalize("NFKC", character)
    if kind in ("<super>", "<sub>"):
        return f"\\text{'super' if kind == '<super>' else 'sub'}script{{{escape(plain)}}}"
    if plain != character:  # a ligature, a fraction, a full-width letter
        return escape(plain)
    return f"{{[}}U+{ord(character):04X}{{]}}"
