#!/usr/bin/env bash
# Builds a Windows Python in the folder $1 if it is not there, and runs it under Wine with the other arguments.
set -euo pipefail
for program in wine micromamba uv x86_64-w64-mingw32-ld; do
  command -v $program > /dev/null || { echo "$program is missing: see docs/development.md" >&2; exit 2; }
done
home=$(realpath -m "$1")
shift
python=$home/python
export WINEPREFIX=$home/wine WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml=;ucrtbase=n,b"
export WINEPATH="Z:$python/Library/bin"
unset PYTHONPATH

if [ ! -e "$home/built" ]; then
  rm -rf "$python"
  micromamba create --yes --quiet --prefix "$python" --platform win-64 --channel conda-forge python=3.11
  winecfg -v win10
  # Polars needs this library, which Wine 8 lacks.
  printf 'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n' > "$home/prng.def"
  x86_64-w64-mingw32-ld --shared --entry 0 -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll" "$home/prng.def"
  touch "$home/built"
fi
uv pip install --quiet --target "$python/Lib/site-packages" --python-platform windows --python-version 3.11 \
  --reinstall-package shelfspace . pytest
# Python cannot start under Wine with a file for a standard stream.
true | wine "$python/python.exe" "$@" 2>&1 | cat
