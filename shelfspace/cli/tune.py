import sys

from shelfspace.cli import flags
from shelfspace.cli.compare import StudyFlags
from shelfspace.cli.flags import Format


def tune(*, trials: flags.Trials = None, study: StudyFlags, style: flags.FormatFlag = Format.TABLE) -> None:
    """Search a solver's options, as in --solver 'sa-linear:t0=0.001..1'."""
    from shelfspace.selection.report.tuning_text import tuning_text
    from shelfspace.selection.search import DEFAULT_TRIALS
    from shelfspace.selection.tuning import run_tuning
    from shelfspace.study.report.text import whereabouts

    ledger = study.open()
    tuning = run_tuning(ledger, DEFAULT_TRIALS if trials is None else trials)
    print(tuning_text(tuning, style, whereabouts(ledger)), end="")
    ledger.check_report()
    if tuning.runs.filter(solver=tuning.best.solver)["objective"].is_null().all():
        sys.exit(1)
