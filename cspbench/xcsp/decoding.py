"""Bytes to text."""

from json import detect_encoding

from bs4.dammit import EncodingDetector, UnicodeDammit


def decoded(content: bytes) -> str:
    """By its byte-order mark, or else by the first candidate that fits.

    The candidates are fixed, because guesses from letter frequencies misread a name with one accent.
    """
    declared = EncodingDetector.find_declared_encoding(content) or "utf"
    # Where Unicode is declared, the bytes tell which form: an editor that converts a file leaves its declaration.
    legacy = [] if declared.startswith(("utf", "ascii", "us-ascii")) else [declared]
    candidates = [*legacy, detect_encoding(content), "cp1252", "latin-1"]
    return UnicodeDammit(content, user_encodings=candidates).unicode_markup or ""
