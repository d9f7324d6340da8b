"""Options' values as text. What `value_text` writes, `readings` reads back."""

import re
from ast import literal_eval
from collections.abc import Callable, Iterator, Mapping, Set
from contextlib import suppress
from enum import Enum

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_WORDS = {"none": None, "true": True, "false": False}


def value_text(value: object) -> str:
    if isinstance(value, Enum):
        return value_text(value.value)
    if isinstance(value, list | tuple | Set | Mapping):
        return _item_text(value)
    if value is None or isinstance(value, bool):
        return str(value).lower()
    text = str(value)
    return text if text and split(text, ",") == [text] else repr(text)


def _item_text(value: object) -> str:
    match value:
        case Enum():
            return _item_text(value.value)
        case Mapping():
            return "{" + ", ".join(f"{_item_text(key)}: {_item_text(value[key])}" for key in value) + "}"
        case Set():
            return "{" + ", ".join(sorted(map(_item_text, value))) + "}" if value else "[]"
        case list():
            return f"[{', '.join(map(_item_text, value))}]"
        case tuple():
            return f"({', '.join(map(_item_text, value))}{',' * (len(value) == 1)})"
    text = str(value)
    return text if not isinstance(value, str) and re.fullmatch(r"[\w.+-]+", text) else repr(text)


def split(text: str, separator: str) -> list[str]:
    """Split, except within brackets or quotes that begin a value and are closed."""
    parts, first, at = [], 0, 0
    while at < len(text):
        if text[at] == separator:
            parts.append(text[first:at])
            first = at + 1
        elif text[at] in "([{'\"" and text[:at].rstrip()[-1:] in ("", *"=|,:"):
            at = _end(text, at)
        at += 1
    return [part.strip() for part in (*parts, text[first:])]


def _end(text: str, start: int) -> int:
    """The place of what closes the bracket or quote at `start`; `start` itself if nothing does."""
    depth = 0
    for token in re.compile(rf"(?<!\w)(?:{_QUOTED})|.", re.DOTALL).finditer(text, start):
        depth += (token[0] in "([{") - (token[0] in ")]}")
        if depth == 0:
            return token.end() - 1
    return start


def readings(value: object) -> Iterator[object]:
    """What a SPEC's text can stand for. The first that suits the option's type is meant."""
    if not isinstance(value, str):
        yield value
        return
    if value.lower() == "none":
        yield None
    if re.fullmatch(_QUOTED, value) and re.search(r"[,|]|^.\s|\s.$|^..$", value):
        yield _text(value)  # Quotes that are not needed are part of the text.
    yield value
    if re.fullmatch(r"[-\d.eE+]+", value):
        with suppress(ValueError):
            yield float(value)  # So that 1e5 is a count.
    for item in (_typed, _text):
        parsed = _parsed(value, item)
        yield parsed if isinstance(parsed, list | tuple | dict) else [parsed]


def _parsed(text: str, item: Callable[[str], object]) -> object:
    if not text.startswith(("(", "[", "{")) or not 0 < _end(text, 0) == len(text) - 1:
        return item(text)
    parts = split(text[1:-1], ",")
    parts = parts if parts[-1] else parts[:-1]
    pairs = [split(part, ":") for part in parts]
    if text[0] == "{" and all(len(pair) == 2 for pair in pairs):
        return {item(key): _parsed(inner, item) for key, inner in pairs} if pairs else {}
    return (tuple if text[0] == "(" else list)(_parsed(part, item) for part in parts)


def _typed(text: str) -> object:
    for number in (int, float):
        with suppress(ValueError):
            return number(text)
    return _WORDS.get(text.lower(), _text(text))


def _text(text: str) -> str:
    with suppress(SyntaxError, ValueError):
        if re.fullmatch(_QUOTED, text):
            return literal_eval(text)
    return text
