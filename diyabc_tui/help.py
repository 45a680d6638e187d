"""The help texts: each analysis's own, and those in help.txt, where '# name: Title' starts one."""

import re
from functools import cache
from pathlib import Path

from rich.text import Text

from diyabc.analyses.registry import analysis


@cache
def _topics() -> dict[str, tuple[str, str]]:
    source = Path(__file__).with_name("help.txt").read_text(encoding="utf-8")
    found = re.findall(r"^# (\S+): (.*?)\n(.*?)(?=^# |\Z)", source, re.MULTILINE | re.DOTALL)
    return {name: (title, body.strip()) for name, title, body in found}


def topic_text(name: str) -> tuple[str, Text]:
    """Return a help topic's title and text. Indented lines keep their shape, and others flow."""
    title, body = _topics().get(name) or (analysis(name).title, analysis(name).explanation.strip())
    text = Text(re.sub(r"(?<=\S)\n(?=\S)", " ", body))
    text.highlight_regex(r"(?m)^  \S.*?(?=  |$)", "bold")
    return title, text
