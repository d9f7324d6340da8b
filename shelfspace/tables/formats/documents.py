"""JSON: what `estimate -o` writes, any other list of objects, and one object a line."""

import json
import re
from dataclasses import replace

from shelfspace.errors import InputError
from shelfspace.tables.formats.frames import memory_table
from shelfspace.tables.table import Table, listed, quoted

_FORMAT_VERSION = 1
# After any byte-order mark, and a comment or code fence, which make it damaged JSON rather than a CSV.
_START = re.compile(rb'(?:\xef\xbb\xbf)?(?:(?://|```).*\n)?[\s\[]*(?:\{\s*["}]|\[\s*\]\s*$)|\s*\[\s*\[')


def looks_like_json(head: bytes) -> bool:
    """A CSV may start with a bracket too, as in `[Date],[Units]`."""
    return bool(_START.match(head))


def json_table(content: bytes, name: str, kind: str) -> Table:
    records = _records(_parsed(content, name), name, kind)
    headers = dict.fromkeys(header for record in records for header in record)
    columns = {header: [record.get(header) for record in records] for header in headers}
    return replace(memory_table(columns, kind), name=name)


def _parsed(content: bytes, name: str) -> object:
    try:
        try:
            return json.loads(content)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
        return json.loads(b"[" + b",\n".join(line for line in content.splitlines() if line.strip()) + b"]")
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name}: the JSON is damaged or cut short ({error}); export it again") from None


def _records(document: object, name: str, kind: str) -> list[dict[str, object]]:
    """The document's list of objects: itself, its only one, or the one that is named as the table is."""
    parts = document if isinstance(document, dict) else {kind: document}
    if parts.get("format_version") not in (None, _FORMAT_VERSION, str(_FORMAT_VERSION)):
        raise InputError(f"{name}: a later shelfspace wrote this JSON; upgrade, or give the table as CSV")
    if "format_version" in parts and "results" in parts:
        raise InputError(f"{name}: the content is JSON that holds a plan, not {kind}; give it with --present")
    lists = {
        key: part
        for key, part in parts.items()
        if part and isinstance(part, list) and all(isinstance(item, dict) for item in part)
    }
    if kind not in lists and len(lists) != 1:
        found = f"several lists of objects ({listed([quoted(key) for key in lists])})" if lists else "no rows"
        raise InputError(
            f"{name}: the content is JSON with {found}; a table is one list with an object for each row. "
            "CSV, XLSX, XLS, ODS and Parquet are read too"
        )
    return lists.get(kind) or lists.popitem()[1]
