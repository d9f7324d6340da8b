"""Whatever is wrong with Numba's cache costs a compilation, and never the answer."""

import errno
import importlib
import sys
import tempfile

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from shelfspace.compiling import cache

KERNEL = """
import shelfspace
import a_helper

@shelfspace.compiled
def kernel(x):
    return a_helper.scaled(x)
"""
HELPER = """
from numba.extending import register_jitable
FACTOR = {}

@register_jitable
def scaled(x):
    return FACTOR * x
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Call the kernel as a new process would. Returns its answer, and whether it came from the cache."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    cache._say_not_kept.cache_clear()
    (tmp_path / "a_kernel.py").write_text(KERNEL)

    def call(factor=2):
        (tmp_path / "a_helper.py").write_text(HELPER.format(factor))
        importlib.invalidate_caches()
        try:
            kernel = importlib.import_module("a_kernel").kernel
            return kernel(21), bool(kernel.stats.cache_hits)
        finally:
            del sys.modules["a_kernel"], sys.modules["a_helper"]

    return call


def refuse(*_, **__):
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize(
    "damage", [lambda data: data[:20], lambda data: b"", lambda data: data[:400] + bytes(99) + data[499:]]
)
def test_a_damaged_cache_is_mended(run, tmp_path, pattern, damage):
    run()
    [file] = tmp_path.rglob(pattern)
    file.write_bytes(damage(file.read_bytes()))
    assert [run(), run()] == [(42, False), (42, True)]


def test_an_edit_in_another_file_is_noticed(run):
    assert [run(2), run(3), run(3)] == [(42, False), (63, False), (63, True)]


def test_a_full_disk_is_a_notice_and_leaves_no_old_code_in_use(run, monkeypatch, caplog):
    run(2)
    monkeypatch.setattr(IndexDataCacheFile, "_save_data", refuse)
    assert [run(3), run(3)] == [(63, False), (63, False)]
    assert caplog.text.count("could not be kept") == 1


def test_a_read_only_install_uses_the_cache_that_it_has_and_else_compiles(run, monkeypatch, caplog):
    run(2)
    # This is how Numba tries a folder. Its mode would not stop root.
    monkeypatch.setattr(tempfile, "TemporaryFile", refuse)
    assert [run(2), run(3)] == [(42, True), (63, False)]
    assert "NUMBA_CACHE_DIR" in caplog.text
