from dataclasses import dataclass
from enum import Enum
from typing import Annotated, ClassVar, Literal

import pytest
from annotated_types import Ge
from pydantic import Field

import shelfspace
from shelfspace.cli.solvers import solvers
from shelfspace.extending.options import spec_text
from shelfspace.extending.registry import load_registry
from shelfspace.study.candidates import grid


class Order(Enum):
    UP = "up"
    DOWN = "down"


class Tunable(shelfspace.Solver):
    name = "tunable"
    shared: ClassVar[int] = 0
    max_steps: Annotated[int, Ge(1)] | None = 10
    rate: float = Field(0.5, le=1)
    keep: Literal["last", "none"] = "last"
    order: Order = Order.UP
    eager: bool = False
    sizes: tuple[int, ...] = (1, 2)
    weights: list[float] = [0.5, 0.5]  # noqa: RUF012
    names: frozenset[str] = frozenset()
    stages: dict[str, tuple[Order, float | None]] = {}  # noqa: RUF012
    label: str = ""

    def solve(self, problem, run):
        return problem.min_facings


def spec(text, solver=Tunable):
    return load_registry([solver]).spec(text)


@pytest.mark.parametrize(
    ("text", "option", "value"),
    [
        ("tunable", "rate", 0.5),
        ("TUNABLE:max-steps=7", "max_steps", 7),
        ("tunable:max_steps=1e5", "max_steps", 100_000),
        ("tunable:max_steps=none", "max_steps", None),
        ("tunable:keep=none", "keep", "none"),
        ("tunable:order=down", "order", Order.DOWN),
        (" tunable: rate = 0.25 , eager=true", "eager", True),
        ("tunable:sizes=(1,2,3),eager=true", "sizes", (1, 2, 3)),
        ("tunable:sizes=[1, 1e2]", "sizes", (1, 100)),
        ("tunable:sizes=3", "sizes", (3,)),
        ("tunable:sizes=()", "sizes", ()),
        ("tunable:weights=[0.2]", "weights", [0.2]),
        ("tunable:names=[sa-log,12,'a,b)',it's]", "names", frozenset({"sa-log", "12", "a,b)", "it's"})),
        (
            "tunable:stages={hot:(up,none),cold:(down,1)}",
            "stages",
            {"hot": (Order.UP, None), "cold": (Order.DOWN, 1)},
        ),
        ("tunable:label='Fruit, dried'", "label", "Fruit, dried"),
        ("tunable:label=(1,2)", "label", "(1,2)"),
        ("tunable:label=it's,keep=none", "label", "it's"),
        ("tunable:label=(,eager=true", "label", "("),
    ],
)
def test_an_option_arrives_with_its_declared_type(text, option, value):
    found = spec(text).options[option]
    assert (found, type(found)) == (value, type(value))
    assert spec(spec_text(spec(text).solver)).options == spec(text).options


def test_the_listed_defaults_are_a_spec(capsys):
    shelfspace.register(Tunable)
    solvers()
    listed = capsys.readouterr().out.partition("\ntunable")[2].partition("options: ")[2].splitlines()[0]
    assert "sizes=(1, 2), weights=[0.5, 0.5]" in listed
    assert spec(f"tunable:{listed}").options == spec("tunable").options


def test_a_grid_may_have_tuples():
    assert grid("a:x=(1,2)|(3,),y='|'") == ["a:x=(1,2),y='|'", "a:x=(3,),y='|'"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("tunabel", 'unknown solver "tunabel": did you mean "tunable"'),
        ("", "unknown solver"),
        ("tunable:rat=1", 'unknown option "rat": did you mean "rate"'),
        ("tunable:shared=1", "unknown option"),
        ("tunable:name=other", "unknown option"),
        ("tunable:self=1", "unknown option"),
        ("tunable:rate", "is not option=value"),
        ("tunable:rate=0,5", '"5" is not option=value'),
        ("tunable:rate=1,rate=0", "given twice"),
        ("tunable:rate=2", "less than or equal to 1"),
        ("tunable:rate=nan", 'rate cannot be "nan"'),
        ("tunable:max_steps=0", "greater than or equal to 1"),
        ("tunable:max_steps=2.5", "integer"),
        ("tunable:keep=best", "'last' or 'none'"),
        ("tunable:sizes=(1,a)", "valid integer"),
        ("tunable:sizes=(1,,2)", "valid integer"),
        ("tunable:sizes=(1,2", '"2" is not option=value'),
    ],
)
def test_a_bad_spec_is_refused_with_the_cause(text, message):
    with pytest.raises(shelfspace.InputError, match=message):
        spec(text)


def test_an_instance_has_a_spec_that_gives_it_back():
    text = spec(Tunable(max_steps=None, order=Order.DOWN, eager=True)).text
    assert text == "tunable:max_steps=none,order=down,eager=true"
    assert spec(text).options == vars(Tunable(max_steps=None, order="down", eager=True))


def test_the_listing_has_each_options_default():
    [listed] = [solver for solver in shelfspace.solvers([Tunable]) if solver.name == "tunable"]
    assert listed.options.items() > {"max_steps": 10, "rate": 0.5, "order": Order.UP, "sizes": (1, 2)}.items()


def test_an_option_without_a_default_must_be_given():
    class Needy(Tunable):
        size: int

    with pytest.raises(shelfspace.InputError, match="write tunable:size=VALUE"):
        spec("tunable", Needy)


def test_a_solver_that_is_a_dataclass_gets_validated_options_too():
    @dataclass(frozen=True)
    class Plain(shelfspace.Solver):
        name = "plain"
        size: int = 1
        solve = Tunable.solve

    assert spec("plain:size=3", Plain).options == {"size": 3}
    with pytest.raises(shelfspace.InputError, match="unknown option"):
        spec("plain:sise=3", Plain)


def test_a_constructor_that_raises_is_reported_without_a_traceback():
    class Fussy(Tunable):
        def __init__(self, **options):
            raise RuntimeError("no licence")

    with pytest.raises(
        shelfspace.InputError, match=r"tunable could not be created: RuntimeError: no licence"
    ):
        spec("tunable", Fussy)


def test_what_a_run_stores_on_its_solver_is_gone_in_the_next(problem):
    class Counting(Tunable):
        def solve(self, problem, run):
            self.max_steps += 1
            return [self.max_steps - 10] + [0] * 19

    solver = Counting()
    assert [shelfspace.solve(problem, solver).facings[0] for _ in range(2)] == [1, 1]
