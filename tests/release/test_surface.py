"""The names, members, parameters and flags of the latest release. `python test_surface.py` records them."""

import inspect
import json
from pathlib import Path

import click

import shelfspace
from shelfspace.cli import app

RECORD = Path(__file__).with_name("records") / "surface.json"


def offered(thing):
    if inspect.isclass(thing) and thing.__module__.startswith("shelfspace"):
        own = [kind for kind in thing.__mro__ if kind.__module__.startswith("shelfspace")]
        names = {name for kind in own for name in (*vars(kind), *inspect.get_annotations(kind))}
    else:
        names = inspect.signature(thing).parameters if inspect.isfunction(thing) else ()
    return sorted(name for name in names if not name.startswith("_"))


def commands(group, path="shelfspace"):
    context = click.Context(group)
    yield path, sorted(flag for it in group.params for flag in it.opts if flag.startswith("-"))
    for name in group.list_commands(context) if isinstance(group, click.Group) else ():
        yield from commands(group.get_command(context, name), f"{path} {name}")


def surface():
    return {name: offered(getattr(shelfspace, name)) for name in shelfspace.__all__} | dict(commands(app))


def test_nothing_that_was_offered_is_gone():
    then, now = json.loads(RECORD.read_text(encoding="utf-8")), surface()
    assert then.keys() - now.keys() == set()
    assert [
        f"{owner}: {name}" for owner, names in then.items() for name in names if name not in now[owner]
    ] == []


if __name__ == "__main__":
    lines = (f" {json.dumps(owner)}: {json.dumps(names)}" for owner, names in surface().items())
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
