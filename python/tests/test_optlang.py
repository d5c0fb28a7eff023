import json
import pickle
from importlib.resources import files

import numpy as np
import pytest

optlang = pytest.importorskip("optlang")

from optlang.tests import abstract_test_cases as suite  # noqa: E402

import tonelp.optlang  # noqa: E402

SKIPPED = {"test_clone_model_with_lp": "optlang's matrix interface writes no LP text"} | dict.fromkeys(
    [
        "test_optimize_milp",
        "test_binary_variables",
        "test_integer_variable_dual",
        "test_integer_constraint_dual",
        "test_integer_batch_duals",
        "test_implicitly_convert_milp_to_lp",
    ],
    "integers",
)


@pytest.fixture(scope="module")
def core_model(tmp_path_factory):
    """optlang does not install the suite's model, which is cobra's textbook under other names."""
    reactions = shipped("textbook").reactions
    names = {r: "R_" + r.id.replace("__", "_").replace("Ecoli_core", "Ecoli_core_w_GAM") for r in reactions}
    fluxes = {r: optlang.Variable(name, lb=r.lower_bound, ub=r.upper_bound) for r, name in names.items()}
    model = optlang.Model()
    model.add([fluxes[r] for r in sorted(reactions, key=lambda r: r.id not in ("PGK", "Biomass_Ecoli_core"))])
    for metabolite in reactions[0].model.metabolites:
        balance = sum(r.metabolites[metabolite] * fluxes[r] for r in metabolite.reactions)
        model.add(optlang.Constraint(balance, lb=0, ub=0, name="M_" + metabolite.id.replace("__", "_")))
    model.objective = optlang.Objective(1.0 * fluxes[reactions.Biomass_Ecoli_core], direction="max")
    path = tmp_path_factory.mktemp("optlang") / "model.json"
    path.write_text(json.dumps(model.to_json()))
    return path


def cases():
    """All but the abstract ones, which are empty."""
    for owner in ("Variable", "Constraint", "Model", "Configuration"):
        base = getattr(suite, f"Abstract{owner}TestCase")
        concrete = type(owner, (base,), {"interface": tonelp.optlang} | dict.fromkeys(base.__abstractmethods__))
        for name, case in vars(base).items():
            is_empty = name in base.__abstractmethods__ or getattr(case, "__unittest_skip__", False)
            if name.startswith("test_") and not is_empty:
                marks = [pytest.mark.skip(SKIPPED[name])] if name in SKIPPED else []
                yield pytest.param(concrete, name, marks=marks, id=f"{owner}.{name}")


@pytest.mark.parametrize(("owner", "name"), list(cases()))
def test_optlangs_own_suite(owner, name, core_model, monkeypatch):
    monkeypatch.setattr(suite, "TESTMODELPATH", core_model)
    owner(name).debug()


def shipped(name):
    cobra = pytest.importorskip("cobra")
    return cobra.io.read_sbml_model(str(files("cobra.data") / f"{name}.xml.gz"))


@pytest.mark.parametrize(
    ("name", "growth"), [("textbook", 0.8739215070), ("iJO1366", 0.9823718127), ("salmonella", 0.4884545869)]
)
def test_cobras_models_grow_at_their_rates(name, growth):
    model = shipped(name)
    model.solver = tonelp.optlang
    solution = model.optimize()
    assert (solution.status, solution.objective_value) == ("optimal", pytest.approx(growth, abs=1e-9))
    assert all(min(r.forward_variable.primal, r.reverse_variable.primal) == 0 for r in model.reactions if r.flux)


def test_cobras_analyses_match_glpk():
    peer = shipped("textbook")
    model = peer.copy()
    model.solver = tonelp.optlang
    model = pickle.loads(pickle.dumps(model.copy()))
    with model:
        model.remove_reactions(["PGI"])
        assert model.slim_optimize() == pytest.approx(0.8631595522)
    analyses = pytest.importorskip("cobra.flux_analysis")
    for analysis in (
        lambda model: model.optimize().shadow_prices[["glc__D_e"]],
        lambda model: model.optimize().reduced_costs[["EX_glc__D_e", "ATPM"]],
        lambda model: analyses.pfba(model).objective_value,
        lambda model: analyses.flux_variability_analysis(model, fraction_of_optimum=0.9, processes=1).sort_index(),
        lambda model: analyses.single_gene_deletion(
            model, sorted(model.genes, key=str), processes=1
        ).growth.sort_values(),
    ):
        np.testing.assert_allclose(analysis(model), analysis(peer), atol=1e-6)
    model.reactions.PGI.knock_out()
    model.slim_optimize()
    assert model.solver.problem.info.iterations == 0


def test_statuses_and_refusals():
    model, x = tonelp.optlang.Model(), tonelp.optlang.Variable("units", lb=0)
    model.objective = tonelp.optlang.Objective(x + 1, direction="max")
    assert (model.optimize(), model.objective.value) == ("unbounded", None)
    model.add(tonelp.optlang.Constraint(x - x, lb=1))
    assert model.optimize() == "infeasible"
    model.objective = tonelp.optlang.Objective(x**2)
    with pytest.raises(optlang.exceptions.SolverError, match="quadratic"):
        model.optimize()
    x.type = "integer"
    with pytest.raises(optlang.exceptions.SolverError, match="units is integer"):
        model.optimize()
