"""Numbers as people type them."""

import re


def parse_count(text: str) -> int:
    """Read 100000, 100,000, 1e5, 100k or 1.5M."""
    plain = re.sub(r"(?<=\d)[,_ ](?=\d{3}(?!\d))", "", text.strip())
    scale = {"k": 1e3, "m": 1e6}.get(plain[-1:].lower())
    try:
        value = round(float(plain[:-1]) * scale, 6) if scale else float(plain)
    except ValueError:
        value = 0.5
    if not value.is_integer() or re.fullmatch(r"\d+\.\d{3}", plain):
        raise ValueError(f"'{text}' should be a whole number, such as 100000 or 100k.")
    return int(value)
