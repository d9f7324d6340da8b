"""Runs that release 1.0.0 stored, which say neither which problem they are of nor who was the reference.

Both follow from the order of the rows, as a command made its references last, and from the stored page.
"""

import html
import json
import re
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence

from shelfspace.model.problem import meets
from shelfspace.reports.wording import counted
from shelfspace.study.entrant import Entrant
from shelfspace.study.environment import machine_text
from shelfspace.study.facts import Facts, digest
from shelfspace.study.store import Page, Role, trial_of
from shelfspace.study.stored.record import Record

Rows = list[sqlite3.Row]
#: The mark of an id that is made from a problem's names and optimum, for want of its data.
MARK = "v1-"
_USUAL_REFERENCE = ("milp", 20.0)


def migrated(rows: Rows, pages: Sequence[Page]) -> tuple[list[Record], list[str]]:
    """The records, and what is uncertain about them."""
    page = "".join(page.html for page in pages if page.name == "Comparison") if rows else ""
    summary = page.partition('id="summary"')[2].partition("</table>")[0]
    names = [html.unescape(name) for name in re.findall(r'<tr><td class="text">(.*?)</td>', summary)]
    provers = " ".join(map(html.unescape, re.findall(r"\(from (.*?)\)[,. ]", page.partition("<h2>")[0])))
    limits: dict[str, set[float]] = defaultdict(set)
    for row in rows:
        limits[row["solver"]].add(row["time_limit"])

    def is_reference(row: sqlite3.Row) -> bool:
        text, limit = row["solver"], row["time_limit"]
        is_usual = (text, limit) == _USUAL_REFERENCE
        if not (is_usual or text in re.split(r",? ", provers)):
            return False
        if _name(text, names) in names:  # It was compared too, under the others' limit.
            return len(limits[text]) > 1 and all(
                limit not in limits[other] for other in limits.keys() - {text}
            )
        return len(limits) > 1

    by_label: dict[tuple[str | None, str | None], Rows] = defaultdict(list)
    for row in rows:
        by_label[row["store"], row["category"]].append(row)
    records, guessed = [], 0
    for of_label in by_label.values():
        problems = _problems(of_label, is_reference)
        guessed += len(problems) if len(problems) > 1 else 0
        for runs in problems:
            facts = _facts(runs, tuple(dict.fromkeys(row["solver"] for row in runs if is_reference(row))))
            for number, row in enumerate(runs, -len(runs)):
                text, cpu = row["solver"], row["cpu"]
                by = Entrant(_name(text, names), text, row["time_limit"], row["package"] == "shelfspace")
                machine = machine_text(cpu, json.loads(row["libraries"]))
                role: Role = "reference" if is_reference(row) else "compared"
                records.append(
                    Record(facts, by, row["seed"], trial_of(row), role, cpu, machine, None, number)
                )
    doubt = (
        f"{counted(guessed, 'problem')} that release 1.0.0 stored share their store and category, so their "
        "runs are told apart by their order alone. Make them again before you publish their gaps."
    )
    return records, [doubt] if guessed else []


def _name(text: str, names: Sequence[str]) -> str:
    """The SPEC as it was typed: a study's budget comes after it."""
    without_budget = re.sub(r"[:,]\w+=(\d+|none)$", "", text)
    return without_budget if text not in names and without_budget in names else text


def _problems(rows: Rows, is_reference: Callable[[sqlite3.Row], bool]) -> list[Rows]:
    """The runs of one store and category, by problem. Equal proven optima are of one problem."""
    problems: list[Rows] = []
    for sitting in _sittings(rows, is_reference):
        if len(problems) == 1 and _optimum(sitting) is None and not any(map(is_reference, sitting)):
            problems[0] += sitting  # Its reference was reused.
            continue
        turns: Counter[tuple[str, int, float]] = Counter()
        by_turn: dict[int, Rows] = defaultdict(list)
        for row in sitting:
            turns[run := (row["solver"], row["seed"], row["time_limit"])] += 1
            by_turn[turns[run]].append(row)
        for runs in by_turn.values():
            twins = [other for other in problems if is_same(_optimum(other), _optimum(runs))]
            if twins:
                twins[0] += runs
            else:
                problems.append(runs)
    return problems


def _sittings(rows: Rows, is_reference: Callable[[sqlite3.Row], bool]) -> Iterator[Rows]:
    first = 0
    for at in range(1, len(rows)):
        if is_reference(rows[at - 1]) and not is_reference(rows[at]):
            yield rows[first:at]
            first = at
    yield rows[first:]


def _optimum(rows: Rows) -> float | None:
    return min((row["objective"] for row in rows if row["status"] == "optimal"), default=None)


def is_same(optimum: float | None, other: float | None) -> bool:
    return optimum is not None and other is not None and meets(max(optimum, other), min(optimum, other), 0)


def _facts(rows: Rows, referees: tuple[str, ...]) -> Facts:
    """The empty shelf's objective was not stored. The worst plan seen, or else 1, is the scale."""
    store, category, optimum = rows[0]["store"], rows[0]["category"], _optimum(rows)
    count = next((len(json.loads(row["facings"])) for row in rows if row["facings"]), 0)
    worst = max(abs(trial_of(row).path()[:, 2]).max(initial=1) for row in rows)
    mark = rows[0]["key"] if optimum is None else f"{optimum:.8g}"
    return Facts(
        MARK + digest([store, category, count, mark]), store, category, count, float(worst), referees
    )
