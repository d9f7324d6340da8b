import pytest

import shelfspace

pytestmark = pytest.mark.usefixtures("kept_workers")


@pytest.fixture
def apply(tmp_path, dials, chain):
    def run(text, problems=None, **options):
        path = tmp_path / "policy.toml"
        path.write_text(text if "format_version" in text else f"format_version = 1\n{text}")
        return shelfspace.solve_all(problems or chain(tea=2), policy=path, plugins=[dials], jobs=1, **options)

    return run


def test_the_most_specific_entry_applies(apply, chain):
    results = apply(
        """
        fallback = "dial:gap=5"
        choices = [
            {category = "tea", solver = "dial:gap=1", reason = "it is quick"},
            {store = "S1", solver = "dial:gap=2"},
            {store = "S1", category = "tea", solver = "dial:gap=3"},
        ]
        rules = [{when = ["products > 10", "shelves == 1"], solver = "dial:gap=4"}]
        """,
        chain(stores=2, tea=2, jam=20, oil=2),
    )
    assert [result.objective - 100 for result in results] == [1, 4, 5, 3, 2, 2]
    assert results[0].reason == 'The policy chose dial:gap=1 for category "tea": it is quick.'
    assert "unseen category with products > 10 and shelves == 1" in results[1].reason


@pytest.mark.parametrize(
    ("solver", "told"),
    [
        ("diall", "diall is missing"),
        ("dial:gap=-1", "failed with error (RuntimeError: not here"),
        ("dial:sleep=600", "failed with timeout"),
    ],
)
def test_a_solver_that_gives_no_plan_is_replaced_and_that_is_said(apply, caplog, solver, told):
    (result,) = apply(
        f'time_limit = 0.1\n[[choices]]\ncategory = "tea"\nsolver = "{solver}"\nfallback = ["dial"]'
    )
    assert (result.solver, result.objective) == ("dial", 100)
    assert told in result.reason
    assert "Falling back for 1 problem" in caplog.text


def test_the_default_solver_is_the_last_fallback(apply, chain):
    (result,) = apply('[[rules]]\nsolver = "dial"', chain(tea=2, substitution=0.5))
    assert result.objective == pytest.approx(100)
    assert "dial is unsupported" in result.reason


def test_a_long_chain_gets_the_plans_of_each_solver_alone(apply, chain):
    problems = chain(stores=210, tea=2, jam=3, oil=4)
    text = 'time_limit = 9\nfallback = "exact"\n[[choices]]\ncategory = "jam"\nsolver = "dial:gap=7"\n'
    results = apply(text + '[[choices]]\nstore = "S3"\nsolver = "dial:gap=1"', problems)
    expected = [(100, 2), (107, 3), (100, 4)] * 210
    expected[9:12] = [(101, 2), (101, 3), (101, 4)]
    assert [(result.objective, result.facings.size) for result in results] == expected


def test_a_time_limit_that_is_given_wins(apply):
    (result,) = apply('time_limit = 0.01\n[[rules]]\nsolver = "dial:sleep=1.2"', time_limit=30)
    assert result.solver == "dial:sleep=1.2"


def test_a_category_that_looks_misspelt_is_pointed_out(apply, chain, caplog):
    apply('fallback = "dial"\n[[choices]]\ncategory = "cerael"\nsolver = "dial"', chain(cereal=2))
    assert 'no choice for the category "cereal", but one for "cerael"' in caplog.text


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("format_version = 2\nnews = 1", "format_version 2.*upgrade"),
        ("# format_version", "the key format_version is missing"),
        ("time_limt = 1", 'did you mean "time_limit"'),
        ("time_limit = -1", "time_limit: cannot be -1"),
        (
            '[[choices]]\ncategory = "a"\nsolvr = "dial"',
            'choices number 1: unknown key "solvr": did you mean "solver"',
        ),
        ('[[choices]]\nstore = 7\nsolver = "dial"', "choices number 1, store: cannot be 7.*in quotes"),
        ('[[choices]]\nsolver = "dial"', "needs a category or a store"),
        ('[[choices]]\nstore = "a"\nsolver = "dial"\n' * 2, "number 1 and 2 are both"),
        (
            '[[choices]]\nstore = "a"\nsolver = "dial:gaps=1"',
            'choices number 1, solver: .*did you mean "gap"',
        ),
        ('[[rules]]\nwhen = "product < 3"\nsolver = "dial"', 'when number 1: .*did you mean "products"'),
        ('[[rules]]\nwhen = "products = many"\nsolver = "dial"', "is not a condition"),
        ("[[rules]\n", "not valid TOML.*line 2"),
    ],
)
def test_a_faulty_policy_is_explained(apply, text, told):
    with pytest.raises(shelfspace.InputError, match=f"policy.toml.*{told}"):
        apply(text)


def test_a_solver_beside_a_policy_is_refused(chain):
    with pytest.raises(shelfspace.InputError, match="not both"):
        shelfspace.solve(chain(tea=2)[0], "greedy", policy="policy.toml")
