import sys
from pathlib import Path
from typing import Annotated

from shelfspace.cli import flags
from shelfspace.cli.compare import StudyFlags
from shelfspace.cli.flags import Format, flag
from shelfspace.errors import InputError
from shelfspace.files import check_writable


def select(
    *,
    output: Annotated[Path | None, flags.output("POLICY.toml", "Where to write the policy.")] = None,
    max_gap: Annotated[
        str | None, flag("--max-gap", "GAP", "Choose the fastest within this gap: 0.01, or 1%.")
    ] = None,
    tolerance: Annotated[
        str | None, flag("--tolerance", "GAP", "Mean gaps this close are ranked by time (0.01%).")
    ] = None,
    stores: Annotated[
        int | None, flag("--stores", "N", "How many stores to sample in a category (10).")
    ] = None,
    trials: flags.Trials = None,
    study: StudyFlags,
    style: flags.FormatFlag = Format.TABLE,
) -> None:
    """Race the solvers, and write a policy of which to use where."""
    from shelfspace.selection.need import DEFAULT_TOLERANCE, Need
    from shelfspace.selection.report.text import selection_text
    from shelfspace.selection.sampling import DEFAULT_STORES
    from shelfspace.selection.search import DEFAULT_TRIALS
    from shelfspace.selection.selecting import run_selection

    if output and output.suffix.lower() != ".toml":
        raise InputError(f"{output}: a policy is a TOML file: end its name with .toml")
    if output and output.resolve() == Path(study.products).resolve():
        raise InputError(f"{output}: this is the study file; choose another name for the policy")
    if output:
        check_writable(output)
    need = Need(
        None if max_gap is None else _fraction("--max-gap", max_gap),
        DEFAULT_TOLERANCE if tolerance is None else _fraction("--tolerance", tolerance),
    )
    ledger = study.open()
    selection = run_selection(
        ledger,
        need,
        DEFAULT_STORES if stores is None else stores,
        DEFAULT_TRIALS if trials is None else trials,
    )
    try:
        if output and selection.policy.choices:
            selection.policy.write(output)
    finally:  # A file that cannot be written must not cost the user the result.
        print(selection_text(selection, style), end="")
    ledger.check_report()
    if not selection.policy.choices:
        sys.exit(1)
    if style is Format.TABLE:
        print(f"Policy: {output}" if output else "To keep the policy, add -o policy.toml.")
        if ledger.store:
            print(f"Report: {ledger.store.report}")


def _fraction(name: str, text: str) -> float:
    try:
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise InputError(
            f'{name} must be a fraction or a percentage, such as 0.01 or 1%, not "{text}"'
        ) from None
