"""A selection in sentences, and for the terminal."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict

from shelfspace.reports.text import json_text, paragraph, text_table
from shelfspace.reports.wording import amount, counted, duration, listed, percent
from shelfspace.selection.evaluation import Evaluation
from shelfspace.selection.result import Cost, Selection

_LISTED = 40
HELD_OUT = {"seeds": "new seeds", "categories": "new categories and seeds"}


def selection_text(selection: Selection, style: str) -> str:
    choices = [asdict(choice) for choice in selection.choices]
    if style == "csv":
        import polars as pl

        from shelfspace.tables import csv_text

        return csv_text(pl.DataFrame(choices, infer_schema_length=None))
    if style == "json":
        document = {
            "choices": choices,
            "rules": [rule.model_dump() for rule in selection.policy.rules],
            "winner": winner(selection),
            "evaluation": [asdict(evaluation) for evaluation in selection.evaluation],
            "cost": asdict(selection.cost),
        }
        return json_text(document) + "\n"
    return "\n\n".join(filter(None, _parts(selection))) + "\n"


def winner(selection: Selection) -> str | None:
    """The solver that is chosen everywhere, if one is."""
    solvers = {choice.solver for choice in selection.choices}
    return solvers.pop() if len(solvers) == 1 else None


def finding(selection: Selection) -> str:
    categories = [choice.solver for choice in selection.choices if choice.store is None]
    if solver := winner(selection):
        return f"{solver} wins everywhere."
    if not any(categories):
        return "No solver can be chosen, as none has a plan in every run of a category."
    shares = [f"{name or 'none'} for {count:,}" for name, count in Counter(categories).most_common()]
    overrides = len(selection.choices) - len(categories)
    ending = f", with {counted(overrides, 'override')} by store." if overrides else "."
    count = counted(len(categories), "category", "categories")
    return f"No one solver wins everywhere: of {count}, the choice is {listed(shares, 5)}{ending}"


def verdicts(selection: Selection) -> Iterator[str]:
    """Nothing where one solver wins everywhere, as the policy is then that solver."""
    if winner(selection) or not selection.evaluation:
        return
    yield from map(_verdict, selection.evaluation)
    if len(selection.evaluation) == 1:
        yield "With one category, the rules for unseen categories cannot be tested."


def _verdict(result: Evaluation) -> str:
    start, single = f"On {HELD_OUT[result.held_out]},", f"the single best solver ({result.single_best})"
    if result.share_closed is None:
        is_worse = result.policy_regret_units > result.single_best_regret_units
        loss = f", and the policy loses {amount(result.policy_regret_units)} units a day more" * is_worse
        return f"{start} {single} leaves nothing to gain{loss}."
    measure = "lost units" if result.measure == "units" else "time"
    if result.share_closed < 0:
        factor = amount(1 - result.share_closed)
        return f"{start} the policy is worse than {single}, with {factor} times its regret in {measure}."
    gap = f"the gap in {measure} between {single} and the best solver for each problem"
    return f"{start} the policy closes {result.share_closed:.0%} of {gap}."


def regrets(selection: Selection) -> Iterator[tuple[str, str, float, float, int]]:
    for result in () if winner(selection) else selection.evaluation:
        held_out = HELD_OUT[result.held_out]
        yield (
            held_out,
            "policy",
            result.policy_regret_units,
            result.policy_regret_seconds,
            result.policy_misses,
        )
        units, seconds = result.single_best_regret_units, result.single_best_regret_seconds
        yield held_out, "single best solver", units, seconds, result.single_best_misses


def cost_sentence(cost: Cost) -> str:
    return (
        f"Selecting took {cost.runs:,} of the {cost.full_runs:,} runs of a full comparison "
        f"({percent(cost.fraction)}; {cost.reused_runs:,} reused), and {duration(cost.seconds)} "
        f"of an estimated {duration(cost.full_seconds)}."
    ) + (f" References took {duration(cost.reference_seconds)}." if cost.reference_seconds else "")


def _parts(selection: Selection) -> Iterator[str]:
    yield f"{paragraph(finding(selection))}\n{paragraph(f'Need: {selection.policy.need}.')}"
    rows = [
        [
            *(choice.category, choice.store or "all", choice.solver, choice.runner_up),
            *(percent(choice.gap), duration(choice.seconds)),
            *(percent(choice.runner_up_gap), duration(choice.runner_up_seconds)),
        ]
        for choice in selection.choices[:_LISTED]
    ]
    headers = ["category", "store", "solver", "runner-up", "gap", "time", "runner-up's gap", "and time"]
    more = len(selection.choices) - len(rows)
    yield text_table(headers, rows, left=4) + (f"\n… and {more:,} more, in the policy" if more else "")
    yield "\n".join(
        paragraph(f"{c.category or 'No choice'}: {c.reason}")
        for c in selection.choices[:_LISTED]
        if not c.solver
    )
    if not winner(selection):
        yield "\n".join(paragraph(f"For {rule.scope}: {rule.solver}") for rule in selection.policy.rules)
    yield "\n".join(map(paragraph, verdicts(selection)))
    if scores := [[*row[:2], amount(row[2]), duration(row[3]), row[4]] for row in regrets(selection)]:
        yield text_table(["held out", "regret of", "units/day", "time", "misses"], scores, left=2)
    yield paragraph(cost_sentence(selection.cost))
