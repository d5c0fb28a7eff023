"""Neither linopy nor PyPSA installs its tests, so HiGHS is the reference."""

import numpy as np
import pytest

linopy, pd = pytest.importorskip("linopy"), pytest.importorskip("pandas")

import tonelp.linopy  # noqa: E402

tonelp.linopy.register()


def with_gaps(sense):
    """Masks and a removed block leave gaps in the labels."""
    model, days = linopy.Model(), pd.RangeIndex(4, name="day")
    model.add_variables(0, 1, coords=[days], name="removed")
    x = model.add_variables(0, 9, coords=[days], name="x", mask=pd.Series([True, False, True, True], days))
    y = model.add_variables(-2, coords=[days], name="y")
    model.add_constraints(x + 2 * y <= pd.Series([7, 8, np.inf, 10], days), name="most")
    model.add_constraints(3 * x + y >= 2.5, name="least", mask=pd.Series([True, True, False, True], days))
    model.add_constraints(y.sum() == 5, name="total")
    model.add_objective((pd.Series([1, 2, 3, 4.5], days) * x + pd.Series([5, 3.5, 1, 2], days) * y).sum(), sense=sense)
    model.remove_variables("removed")
    return model


@pytest.mark.parametrize("sense", ["min", "max"])
def test_matches_highs(sense):
    ours, theirs = with_gaps(sense), with_gaps(sense)
    assert tonelp.linopy.solve(ours) == theirs.solve("highs") == ("ok", "optimal")
    assert ours.objective.value == pytest.approx(theirs.objective.value)
    for name in ours.variables:
        np.testing.assert_allclose(ours.variables[name].solution, theirs.variables[name].solution, atol=1e-8)
    for name in ours.constraints:
        np.testing.assert_allclose(ours.constraints[name].dual, theirs.constraints[name].dual, atol=1e-8)


def test_statuses(tmp_path):
    model = with_gaps("min")
    assert model.solve("tonelp", io_api="direct", log_fn=tmp_path / "log") == ("ok", "optimal")
    assert "Finished" in (tmp_path / "log").read_text()
    assert model.solve("tonelp", time_limit=0) == ("warning", "time_limit")
    model.add_constraints(model.variables["x"] >= 10)
    assert model.solve("tonelp") == ("warning", "infeasible")
    model = linopy.Model()
    model.add_objective(1 * model.add_variables(name="free"))
    assert model.solve("tonelp") == ("warning", "unbounded")


@pytest.mark.parametrize("kind", ["integer", "binary", "quadratic"])
def test_refuses_other_kinds_by_name(kind):
    model = linopy.Model()
    x = model.add_variables(name="units", integer=kind == "integer", binary=kind == "binary")
    model.add_objective(x * x if kind == "quadratic" else 1 * x)
    with pytest.raises(ValueError, match="quadratic" if kind == "quadratic" else rf"{kind} variables \(units\)"):
        tonelp.linopy.solve(model)


@pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize("name", ["ac-dc-meshed", "storage-hvdc", "model-energy", "scigrid-de"])
def test_pypsas_networks_match_highs(public_models, name):
    pypsa = pytest.importorskip("pypsa")
    # Its loader would otherwise look for a newer release.
    pypsa.options.general.allow_network_requests = False

    def optimized(solver, /, **options):
        network = pypsa.Network(public_models / "pypsa" / f"{name}.nc")
        assert network.optimize(solver_name=solver, solver_options=options, log_to_console=False) == ("ok", "optimal")
        return network.objective, network.buses_t.marginal_price.to_numpy()

    (objective, prices), (expected, at_vertex) = optimized("tonelp"), optimized("highs")
    assert objective == pytest.approx(expected, rel=1e-8)
    # A price that is not unique differs between a vertex and the middle of the optimal face.
    inside = optimized("highs", solver="ipx", run_crossover="off", presolve="off", ipm_optimality_tolerance=1e-10)[1]
    is_unique = np.isclose(at_vertex, inside, rtol=1e-6, atol=1e-6)
    print(
        f"{name}: objective {objective:.10g}, HiGHS {expected:.10g}; {is_unique.sum()} of {prices.size} prices unique"
    )
    assert is_unique.mean() > 0.5
    np.testing.assert_allclose(prices[is_unique], at_vertex[is_unique], rtol=1e-5, atol=1e-5)
