"""A plugin in one file, which travels to workers as source."""

import hashlib
import linecache
import os
import sys
from dataclasses import dataclass
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType

from shelfspace.errors import InputError

FILE_MODULE = "shelfspace_file_"


@dataclass(frozen=True)
class PluginFile:
    path: Path
    source: bytes

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "PluginFile":
        try:
            return cls(Path(path).resolve(), Path(path).read_bytes())
        except OSError as error:
            raise InputError(f"{path}: the plugin cannot be read: {error.strerror}") from None

    @property
    def module_name(self) -> str:
        """Unique to the content, so that an edited file loads afresh and `json.py` shadows nothing."""
        return f"{FILE_MODULE}{hashlib.sha256(bytes(self.path) + self.source).hexdigest()[:16]}"

    def load(self) -> ModuleType:
        if (name := self.module_name) in sys.modules:
            return sys.modules[name]
        if str(self.path.parent) not in sys.path:
            sys.path.append(str(self.path.parent))  # So that it can import its neighbours.
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = filename = str(self.path)
        try:
            text = decode_source(self.source)
            linecache.cache[filename] = (len(text), None, text.splitlines(keepends=True), filename)
            exec(compile(text, filename, "exec", dont_inherit=True), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
        return module
