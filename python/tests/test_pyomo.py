import ast
import inspect

import pytest

pyo = pytest.importorskip("pyomo.environ")
pytest.importorskip("parameterized")

from pyomo.contrib.solver.common.results import TerminationCondition  # noqa: E402
from pyomo.contrib.solver.common.util import IncompatibleModelError  # noqa: E402
from pyomo.contrib.solver.tests.solvers import test_solvers as suite  # noqa: E402

from tonelp.pyomo import Tonelp  # noqa: E402

# The suite asks the older factory for each solver under this name.
suite.SolverFactory.register("tonelp", legacy_name="tonelp_v2")(Tonelp)

# By the list of solvers for which Pyomo runs a case.
SKIPPED = {
    "mip_solvers": "integers",
    "sos_solvers": "special ordered sets",
    "qp_solvers": "a quadratic objective",
    "qcp_solvers": "quadratic constraints",
    "nlp_solvers": "nonlinear",
    "nl_solvers": "Ipopt's own writer",
    "Highs": "HiGHS's own options",
}


def cases():
    """Pyomo expands each case for its own solvers and drops the plain function, which is found through one of those."""
    for owner in ast.parse(inspect.getsource(suite)).body:
        for case in owner.body if isinstance(owner, ast.ClassDef) and owner.name.startswith("Test") else []:
            words = {node.id for node in ast.walk(case.decorator_list[0]) if isinstance(node, ast.Name)}
            marks = [pytest.mark.skip(reason) for word, reason in SKIPPED.items() if word in words]
            yield pytest.param(getattr(suite, owner.name), case.name, marks=marks, id=f"{owner.name}.{case.name}")


@pytest.mark.parametrize(("owner", "name"), list(cases()))
def test_pyomos_own_suite(owner, name, monkeypatch):
    monkeypatch.setattr(suite, "dual_solvers", [("tonelp", Tonelp)])
    expanded = next(method for key, method in vars(owner).items() if key.startswith((f"{name}_0_", f"{name}_00_")))
    case = inspect.getclosurevars(inspect.unwrap(expanded)).nonlocals["func"]
    case(*[owner(), "tonelp", Tonelp, None][: case.__code__.co_argcount])


def line(domain=pyo.Reals):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(domain=domain)
    model.least = pyo.Constraint(expr=2 * model.x >= 3)
    model.cost = pyo.Objective(expr=4 * model.x + 1)
    return model


def test_fills_suffixes_through_the_older_factory():
    model = line()
    model.free = pyo.Constraint(expr=(None, model.x, float("inf")))
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    pyo.assert_optimal_termination(pyo.SolverFactory("tonelp").solve(model, options={"method": "tone"}))
    assert (model.x.value, model.dual[model.least], model.dual[model.free]) == pytest.approx((1.5, 2, 0))


def test_unbounded():
    model = line()
    model.cost.sense = pyo.maximize
    results = Tonelp(load_solutions=False, raise_exception_on_nonoptimal_result=False).solve(model)
    assert (results.termination_condition, results.incumbent_objective) == (TerminationCondition.unbounded, None)


def test_refuses_other_kinds_by_name():
    with pytest.raises(IncompatibleModelError, match="x is integer"):
        Tonelp().solve(line(pyo.Integers))
    model = line()
    model.circle = pyo.Constraint(expr=model.x**2 <= 9)
    with pytest.raises(IncompatibleModelError, match=r"circle.*nonlinear"):
        Tonelp().solve(model)
