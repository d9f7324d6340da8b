"""A tuning for the terminal."""

from collections.abc import Iterator
from dataclasses import asdict

from shelfspace.errors import command_line
from shelfspace.reports.text import json_text, paragraph, printable, text_table
from shelfspace.reports.wording import counted, percent
from shelfspace.selection.tuning import Tuning
from shelfspace.study.report import findings
from shelfspace.study.report.text import failure_lines, summary_table


def tuning_text(tuning: Tuning, style: str, last_words: str) -> str:
    if style == "csv":
        from shelfspace.tables import csv_text

        return csv_text(tuning.trials)
    if style == "json":
        document = {"best": asdict(tuning.best), "trials": tuning.trials.to_dicts()}
        return (
            json_text(document | {"summary": tuning._held_out.summary.rows, "runs": tuning.runs.to_dicts()})
            + "\n"
        )
    return "\n\n".join(filter(None, _parts(tuning, last_words))) + "\n"


def _parts(tuning: Tuning, last_words: str) -> Iterator[str]:
    best, held_out = tuning.best, tuning._held_out
    runs = counted(tuning.runs.filter(solver=best.solver).height, "run")
    where = f"On {best.held_out} that the search did not see ({runs})"
    if best.held_out == "nothing":
        where = "One problem and a deterministic solver leave nothing to hold out. On the search's own run"
    text = (
        f"The best of {counted(tuning.trials.height, 'setting')} is {best.solver}. {where}, its mean gap is "
    )
    text += "not known" if best.mean_gap is None else percent(best.mean_gap)
    if best.mean_gap is not None and best.default_mean_gap is not None:
        text += f", against {percent(best.default_mean_gap)} with the defaults"
        text += ", so keep those" if best.default_mean_gap < best.mean_gap else ""
    yield paragraph(f"{text}.")
    leaders = tuning.trials.sort("search_gap", maintain_order=True).head(5).rows()
    yield text_table(["in the search", "mean gap"], [[solver, percent(gap)] for solver, gap in leaders])
    yield summary_table(held_out, "held out")
    yield "\n".join(map(paragraph, findings.notes(held_out)))
    yield failure_lines(held_out)
    yield last_words
    if tuning.runs.filter(solver=best.solver)["objective"].is_not_null().any():
        yield printable(f"To use it: {command_line(['--solver', best.solver])}")
