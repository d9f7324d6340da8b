"""A chain in slices gives what it gives in one piece: the same problems, notices, errors and files."""

import copy
import pickle
import random
import re
import tempfile

import numpy as np
import polars as pl
import pytest

import shelfspace
from shelfspace import spool
from shelfspace.model.groups import StoredGroups
from shelfspace.plans.report import table, text
from shelfspace.tables.formats import delimited

HEADER = ["store", "category", "product", "width", "mean_daily_sales", "std_daily_sales", "days_to_delivery"]
ROWS = 36


def products(**cells):
    """Three stores of three categories. `width={5: "x"}` sets one cell; a new column is else blank."""
    rows = [
        dict(
            zip(
                HEADER,
                (f"S{k // 12}", f"C{k // 4 % 3}", f"P{k % 12}", 3 + k % 5, 1 + k % 7, 2, 3),
                strict=True,
            )
        )
        for k in range(ROWS)
    ]
    for name, given in cells.items():
        for k, row in enumerate(rows):
            row[name] = given(k) if callable(given) else given.get(k, row.get(name, ""))
    return [list(rows[0]), *(list(row.values()) for row in rows)]


def shuffled(rows):
    return [rows[0], *random.Random(0).sample(rows[1:], len(rows) - 1)]


def shelves(*widths, **more):
    places = [
        (store, category, at) for store in range(3) for category in range(3) for at in range(len(widths))
    ]
    columns = {"store": "S{0}", "category": "C{1}", "shelf": "Top{2}"}
    frame = {name: [form.format(*place) for place in places] for name, form in columns.items()}
    return frame | {"width": list(widths) * 9} | {name: cells * 9 for name, cells in more.items()}


def totals(rows, label="Total", first=1):
    return ["", "", label, *(sum(row[at] for row in rows[first:]) for at in range(3, 7))]


@pytest.fixture
def sliced(monkeypatch):
    def start(rows=5):
        monkeypatch.setattr(spool, "SLICE_ROWS", rows)
        monkeypatch.setattr(spool, "FEW_SLICES", 0)

    monkeypatch.setattr(delimited, "SHORT_BYTES", 0)
    return start


def save(rows, path, separator=","):
    if path.suffix == ".parquet":
        cells = [
            [str(cell) or None for cell in [*row, *[""] * len(rows[0])][: len(rows[0])]] for row in rows[1:]
        ]
        pl.DataFrame(cells, dict.fromkeys(rows[0], pl.String), orient="row").write_parquet(path)
    else:
        path.write_text("".join(separator.join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
    return path


def reading(path, caplog, **options):
    """All that comes of reading a file."""
    caplog.clear()
    try:
        problems = shelfspace.read_problems(
            path, **({} if "shelves" in options else {"shelf_width": 90}), **options
        )
    except shelfspace.InputError as error:
        return None, str(error), []
    found = []
    for one in problems:
        arrays = (one.widths, one.shelf_widths, one.shelf_max_facings, *list(vars(one.demand).values())[:3])
        details = one._details
        found.append(
            (one.label, one.products, one.shelves, details.unit, details.names, details.current_shelves)
        )
        found.append([array.tolist() for array in arrays])
        found.append(
            None if details.sequence is None else np.argsort(details.sequence, kind="stable").tolist()
        )
        found.append({header: repr(one.column(header).tolist()) for header in one._columns.readers})
    return problems, found, sorted(caplog.messages)


PLAIN = products()
#: Rows, options, and a piece of what must come of them.
CASES = {
    "plain": (PLAIN, {"shelves": shelves(50)}, "S2 / C2"),
    "rows in any order": (shuffled(PLAIN), {"shelves": shelves(50, 40)}, "S2 / C2"),
    "one store": (shuffled(PLAIN), {"store": "s1"}, "S1 / C2"),
    "one problem": (
        [[f"{row[0]}{row[2]}", *row[3:]] if k else row[2:] for k, row in enumerate(PLAIN)],
        {},
        "S2P11",
    ),
    "one range for all stores": (
        shuffled([row[1:] for row in PLAIN[:13]]),
        {"shelves": shelves(50)},
        "S2 / C2",
    ),
    "a late decimal comma": (products(width={0: "1.250", 35: '"2,5"'}), {}, "[1250, 4"),
    "an early decimal comma": (products(width={35: "1.250"}, mean_daily_sales={0: '"2,5"'}), {}, "1250"),
    "both marks": (products(width={0: "2.5", 17: '"1,250"', 35: '"2,5"'}), {}, "row 19, width"),
    "a mark against the flag": (products(width={0: "1.250", 35: "2.5"}), {"decimal": "comma"}, "not applied"),
    "a late smaller unit": (
        products(width=lambda k: "30 mm" if k == 35 else "4 cm"),
        {"shelves": shelves("1m")},
        "mm",
    ),
    "a late unit": (products(width={35: "30 mm"}), {}, "some has no unit"),
    "a unit after blanks": (
        products(width=lambda k: "4 cm" * (k > 20)),
        {"width": 5, "shelves": shelves("1 m")},
        "'cm'",
    ),
    "late weeks": (products(days_to_delivery={35: "1 week"}), {}, "7.0"),
    "a late deviation": (products(std_daily_sales=lambda k: "2" * (k == 35)), {}, "35 faults"),
    "some deviations": (
        products(std_daily_sales={0: "", 20: ""}),
        {"variance_ratio": 3},
        "2 of the products",
    ),
    "a late category": (products(category=lambda k: "C" * (k == 35)), {}, "row 2, category"),
    "a needless flag": (PLAIN, {"width": 4}, "only fills blanks"),
    "a needed flag": (products(width={0: ""}), {"width": 44}, "44"),
    "spellings": (products(store={30: "s 2", 35: "s2."}, category={35: "c2"}), {}, '"s 2" as "S2", "s2." as'),
    "a far duplicate": ([*PLAIN, PLAIN[1], PLAIN[1]], {}, 'row 39, product: "P0" is a duplicate of row 2'),
    "many faults": (products(width=lambda k: "x", days_to_delivery=lambda k: -1), {}, "and 22 more"),
    "lost digits twice": (products(product={0: "1.2E+12", 1: "1.2E+12"}), {}, "has 2 faults"),
    "a last fault": (products(width={35: "wide"}), {}, "row 37, width"),
    "a total": ([*PLAIN, totals(PLAIN), *[[""] * 7] * 20, ["Printed on Monday"]], {}, "row 38"),
    "an unnamed total": ([*PLAIN, totals(PLAIN, "")], {}, "dropped the totals row 38"),
    "two totals": (
        [
            *PLAIN[:13],
            ["S0", "C2", *totals(PLAIN[:13])[2:]],
            *PLAIN[13:],
            ["S2", "C2", *totals(PLAIN, first=13)[2:]],
        ],
        {},
        "totals row 14, 39",
    ),
    "a cereal called Total": (products(product={7: "Total", 35: "Total"}), {}, "row 37 is kept"),
    "the header again": ([*PLAIN[:20], *[HEADER] * 12, *PLAIN[20:]], {}, "left out 12 rows"),
    "a cell of two lines": (products(name={25: '"two\nlines"'}, width={35: 0}), {}, "row 37, width"),
    "short rows": ([row if row[-1] else row[:-1] for row in products(name={0: "x", 22: "y"})], {}, "'y'"),
    "ignored columns": (
        products(code=lambda k: "007" if k == 35 else k, kg=lambda k: k, note={35: "x"}),
        {},
        "007",
    ),
    "an order": (
        products(brand=lambda k: "ba"[k % 2], rank=lambda k: -k),
        {"sort_by": "rank"},
        "[3, 1, 2, 0]",
    ),
    "no case packs": (products(case_pack={0: 6, 35: 6}), {"min_cases": 1}, "skips 34 products"),
    "a late lock": (products(locked={35: "yes"}), {}, "row 37, locked"),
    "a lock on no shelf": (products(locked_shelf={35: "Low"}), {}, "row 37, locked_shelf"),
    "a late zone": (products(shelf_zone={35: "cold"}), {}, 'shelf_zone "cold"'),
    "present shelves": (
        products(current_facings=lambda k: 1, current_shelf={1: "top 0", 9: "Low", 30: "TOP1", 35: "Low"}),
        {"shelves": shelves(50, 40, bay=["A", "B"], level=[1, 1]), "join_bays": True},
        "2 such cells",
    ),
    "a store without shelves": (products(store={35: "S9"}), {"shelves": shelves(50)}, "row 37, category"),
    "shelves without products": (PLAIN[:25], {"shelves": shelves(50)}, "without products"),
}


@pytest.mark.parametrize("case", CASES)
def test_slices_are_read_as_the_whole_is(case, sliced, tmp_path, caplog):
    rows, options, expected = CASES[case]
    path = save(rows, tmp_path / "chain.csv")
    _, *whole = reading(path, caplog, **options)
    assert expected in "\n".join(map(str, [whole[0], *whole[1]]))
    sliced()
    problems, *parts = reading(path, caplog, **options)
    assert parts == whole
    assert problems is None or isinstance(problems.products, StoredGroups)


@pytest.mark.parametrize("case", ["rows in any order", "a far duplicate", "a total", "a late smaller unit"])
def test_slices_of_parquet_are_read_as_the_whole_is(case, sliced, tmp_path, caplog):
    rows, options, _ = CASES[case]
    path = save(rows, tmp_path / "chain.parquet")
    whole = reading(path, caplog, **options)[1:]
    sliced()
    assert reading(path, caplog, **options)[1:] == whole


@pytest.fixture
def chain(tmp_path):
    """Its last problem has no plan."""
    rows = shuffled(products(min_facings={35: 99}, current_facings=lambda k: k % 3, name={3: "=1+1"}))
    path = save(rows, tmp_path / "chain.csv")
    return lambda **options: shelfspace.solve_all(
        shelfspace.read_problems(path, shelf_width=60), jobs=1, **options
    )


def test_what_is_written_and_printed_does_not_depend_on_the_slices(
    chain, sliced, tmp_path, capsys, monkeypatch
):
    def everything(results):
        for name in ("plan.csv", "plan.json", "plan.parquet", "plan.xlsx"):
            results.write(tmp_path / name)
        results.write_changes(tmp_path / "changes.csv")
        for style in ("table", "csv", "json"):
            text.print_plans(results, style)
        texts = [(tmp_path / name).read_text() for name in ("plan.csv", "plan.json", "changes.csv")]
        frames = (
            pl.read_parquet(tmp_path / "plan.parquet"),
            pl.read_excel(tmp_path / "plan.xlsx"),
            results.table(),
        )
        return (
            re.sub(r'"seconds": [^,]+', "", "".join([*texts, capsys.readouterr().out])),
            [(frame.schema, frame.rows()) for frame in (*frames, results.summary().drop("seconds"))],
            (repr(results), results.all_planned, results[-1].objective, results[2:7:2].table().rows()),
        )

    monkeypatch.setattr(text, "_FULL_PROBLEMS", 3)
    whole = everything(chain())
    assert "8 optimal, 1 infeasible" in whole[0]
    sliced()
    assert len(list((results := chain())._slices())) > 5
    assert everything(results) == whole


def test_a_policy_falls_back_once_for_all_slices(chain, sliced, tmp_path, caplog):
    (policy := tmp_path / "policy.toml").write_text('format_version = 1\nfallback = ["absent"]\n')
    whole = chain().table()
    sliced()
    assert chain(policy=policy).table().equals(whole)
    assert [message[:27] for message in caplog.messages] == ["Falling back for 9 problems"]


def test_results_on_disk_can_be_pickled_and_copied(chain, sliced):
    sliced()
    results = chain()
    for twin in (pickle.loads(pickle.dumps(results)), copy.deepcopy(results)):
        assert twin.table().equals(results.table())


@pytest.mark.parametrize("name", ["plan.csv", "plan.parquet"])
def test_a_failure_in_the_last_slice_leaves_the_old_file(name, chain, sliced, tmp_path, monkeypatch):
    def failing(plans, make=table._plan_table):
        if plans._problems[-1].label == results[-1].problem.label:
            raise KeyboardInterrupt
        return make(plans)

    sliced()
    results = chain()
    (folder := tmp_path / "out").mkdir()
    (folder / name).write_text("old")
    monkeypatch.setattr(table, "_plan_table", failing)
    with pytest.raises(KeyboardInterrupt):
        results.write(folder / name)
    assert [path.read_text() for path in folder.iterdir()] == ["old"]


def test_a_temporary_folder_that_cannot_be_written_is_explained(chain, sliced, tmp_path, monkeypatch):
    sliced()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    with pytest.raises(shelfspace.InputError, match="TMPDIR"):
        chain()
