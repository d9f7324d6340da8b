"""A plugin in one file, which travels to workers as source."""

import hashlib
import importlib
import linecache
import os
import sys
from dataclasses import dataclass
from importlib.machinery import ModuleSpec
from importlib.util import decode_source, module_from_spec
from pathlib import Path
from types import ModuleType

from shelfspace.errors import InputError
from shelfspace.extending import by_path
from shelfspace.files import cause_of

#: The files that this process has loaded, by the names of their modules.
loaded_files: dict[str, "PluginFile"] = {}


@dataclass(frozen=True)
class PluginFile:
    #: Text, and apart, as a worker's system may write paths in another way.
    folder: str
    name: str
    source: bytes

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "PluginFile":
        try:
            source, file = Path(path).read_bytes(), Path(path).resolve()
        except OSError as error:
            raise InputError(f"{path}: the plugin cannot be read: {cause_of(error, path)}") from None
        return cls(str(file.parent), file.name, source)

    @property
    def module_name(self) -> str:
        """Unique to the content, so that an edited file loads afresh."""
        return by_path.file_module(self.folder, self.name, hashlib.sha256(self.source).hexdigest()[:12])

    @property
    def path(self) -> Path:
        return Path(self.folder, self.name)

    def load(self) -> ModuleType:
        by_path.add_folder(self.folder)
        if (name := self.module_name) in sys.modules:
            return sys.modules[name]
        importlib.import_module(by_path.package_of(self.folder))
        by_path.imported_as.cache_clear()
        filename = str(self.path)
        spec = ModuleSpec(name, by_path.Loader(name, filename), origin=filename)
        module = sys.modules[name] = module_from_spec(spec)
        module.__file__, loaded_files[name] = filename, self
        try:
            text = decode_source(self.source)
            linecache.cache[filename] = (len(text), None, text.splitlines(keepends=True), filename)
            exec(compile(text, filename, "exec", dont_inherit=True), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
        return module
