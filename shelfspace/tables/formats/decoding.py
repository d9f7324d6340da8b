"""From the bytes of a text file to its text."""

import codecs
import logging
import re

from shelfspace.errors import InputError
from shelfspace.tables.table import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, if a byte-order mark or the zero in every other byte shows it."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:400:2], head[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) and 10 * letters.count(0) < len(letters):
            return encoding
    return None


def looks_binary(head: bytes) -> bool:
    start = head[:4096]
    controls = len(start) - len(start.translate(None, bytes([*range(9), *range(14, 27)])))
    return not wide_encoding(head) and controls > max(2, len(start) / 25)


def decode(content: bytes, name: str, encoding: str | None) -> str:
    """What the file itself shows comes first, because one `--encoding` serves up to three files."""
    if wide := wide_encoding(content):
        return _decode_as(content, name, wide)
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        return content.decode()
    except UnicodeDecodeError as error:
        first = error.start
    if encoding:
        return _decode_as(content, name, encoding)
    start = content.rfind(b"\n", 0, first) + 1
    lines = [line for line in content[start : start + 2**20].splitlines() if not line.isascii()]
    if _mostly_utf8(content[max(0, start - 2**20) : start + 2**20]):
        encoding, text = "UTF-8 with stray cp1252 letters", _with_stray_letters(content)
    else:
        encoding = _code_page(b"\n".join(lines[:2000]))
        text = _decode_as(content, name, encoding)
    example = re.search(r"[^\x00-\x1f,;\"]{0,20}[^\x00-\x7f][^\x00-\x1f,;\"]{0,20}", text[: start + 2**16])
    logging.getLogger("shelfspace").warning(
        "%s: not UTF-8, so read as %s; if %s looks wrong, name the code page with --encoding",
        name,
        "Windows-1252 (cp1252)" if encoding == "cp1252" else encoding,
        quoted(example[0]) if example else "some text",
    )
    return text


def _decode_as(content: bytes, name: str, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeError as error:
        row = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{name}, row {row}: the text is not valid {encoding}; "
            "name its code page with --encoding, or save it as UTF-8"
        ) from None


def _mostly_utf8(content: bytes) -> bool:
    text = content.decode(errors="replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken >= 2 * broken


def _with_stray_letters(content: bytes) -> str:
    def as_western(stray: re.Match[str]) -> str:
        return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")

    return re.sub("[\udc80-\udcff]+", as_western, content.decode(errors="surrogateescape"))


def _code_page(lines: bytes) -> str:
    """Detectors mistake short Western files, so one is asked only when the text cannot be Western."""
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", lines)]
    # Western accents stand alone or in pairs; other scripts fill whole words.
    whole_words = 2 * sum(run for run in runs if run > 2) > sum(runs)
    # Japanese pairs a rare high byte with an ASCII one.
    if whole_words or len(re.findall(rb"[\x81-\x83][\x40-\xfc]", lines)) * 3 > len(runs):
        from charset_normalizer import from_bytes

        match = from_bytes(lines, cp_isolation=_OTHER_SCRIPTS).best()
        if not (match and match.coherence >= 0.3) and _cased_like_cyrillic(lines):
            return "cp1251"
        if match:
            return match.encoding
    # These are letters in Central Europe, and signs such as ³ and ¿, or nothing, in the West.
    central = re.search(rb"[\x8d\x8f\x9d]|[A-Za-z][\xa3\xa5\xb3\xb9\xbe\xbf][A-Za-z]", lines)
    return "cp1250" if central else "cp1252"


def _cased_like_cyrillic(lines: bytes) -> bool:
    """A few words show the detector no language, but other scripts come out of cp1251 in mIxEd case."""
    words = [run.decode("cp1251", "replace") for run in re.findall(rb"[\x80-\xff]{2,}", lines)]
    return all(word.isalpha() and (word.islower() or word.istitle() or word.isupper()) for word in words)
