import sys

from shelfspace.cli import flags


def compile(jobs: flags.Jobs = None, plugins: flags.Plugins = None) -> None:
    """Compile every solver now, so that no later run waits for that.

    For an image, or an install that will be read-only. Set NUMBA_CACHE_DIR to choose the folder.
    """
    from shelfspace.compiling.cache import writable_folder
    from shelfspace.preparing import prepare
    from shelfspace.reports.text import printable

    folder = writable_folder()
    prepared = prepare(plugins or (), jobs)
    for name, fault in prepared.faults.items():
        print(printable(f"{name} was left out: {fault}"), file=sys.stderr)
    print(printable(f"Compiled: {', '.join(sorted(prepared.solvers))}"))
    print(f"The machine code is kept under {folder}")
    if not prepared.is_complete:
        sys.exit(1)
