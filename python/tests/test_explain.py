import pickle
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import tonelp
from models import ROOT


def workshop():
    return tonelp.Model([30, 50], [[2, 3]], row_lower=-np.inf, row_upper=20.1, column_upper=[9, 4], maximize=True)


def test_nothing_is_added_unasked():
    solution = tonelp.solve(workshop(), iis=True)
    assert (solution.iis, solution.ranging, solution.exact) == (None, None, None)


def test_a_conflict_has_the_models_names(tmp_path):
    iis = pickle.loads(pickle.dumps(tonelp.solve(tonelp.read(ROOT / "datasets/examples/overbooked.lp"), iis=True))).iis
    assert iis.is_minimal
    assert len(iis.members) == 5
    assert iis.members[1] == tonelp.Member("row", 2, "hill_demand", "lower", 70)
    assert str(iis.members[4]) == "column south_harbour <= 50"
    tonelp.write(tmp_path / "iis.lp", iis.model)
    assert tonelp.solve(tonelp.read(tmp_path / "iis.lp")).status == "infeasible"


@pytest.mark.parametrize("store", ["nowhere", "pickle", "s.json", "s.csv"])
def test_ranges_and_fractions_are_kept(store, tmp_path):
    model = workshop()
    solution = tonelp.solve(model, ranging=True, exact=True)
    assert solution.report.settled == "exact"
    if store == "pickle":
        solution = pickle.loads(pickle.dumps(solution))
    elif store != "nowhere":
        tonelp.write_solution(tmp_path / store, model, solution)
        solution = tonelp.read_solution(tmp_path / store, model)
    assert solution.exact == tonelp.Exact(Fraction(643, 2), [Fraction(81, 20), Fraction(4)], [Fraction(15)])
    assert tonelp.check.exact_flaw(model, solution) is None
    costs, hours = solution.ranging.costs, solution.ranging.row_upper
    np.testing.assert_allclose([costs.from_, costs.to], [[0, 45], [100 / 3, np.inf]])
    np.testing.assert_allclose(
        [hours.from_, hours.to, hours.objective_from, hours.objective_to], [[12], [30], [200], [470]]
    )


def test_the_exact_check_has_no_tolerance():
    solution = tonelp.solve(workshop(), exact=True)
    solution.exact.values[0] += Fraction(1, 10**40)
    assert tonelp.check.exact_flaw(workshop(), solution) == "row 0 is outside its bounds"
    assert "no fractions" in tonelp.check.exact_flaw(workshop(), tonelp.solve(workshop()))


def test_rays_are_exact():
    infeasible = tonelp.Model([1, 1, 1], [[1, 1, 1]], row_lower=1, row_upper=1, column_upper=1 / 3)
    assert tonelp.solve(infeasible, exact=True).exact.farkas_ray == [1]
    unbounded = tonelp.Model([-1, 0], [[0.1, -0.3]], row_lower=0, row_upper=0)
    assert tonelp.solve(unbounded, exact=True).exact.improving_ray == [1, Fraction(1, 3)]


def test_fractions_may_be_longer_than_python_prints(tmp_path):
    size, sides = 400, np.r_[1.0, np.zeros(399)]
    chain = sparse.diags_array([np.ones(size), np.full(size - 1, -0.999999999999)], offsets=[0, -1])
    model = tonelp.Model(sides[::-1], chain, row_lower=sides, row_upper=sides)
    tonelp.write_solution(tmp_path / "s.json", model, tonelp.solve(model, exact=True))
    exact = tonelp.read_solution(tmp_path / "s.json", model).exact
    assert exact.objective == Fraction("0.999999999999") ** (size - 1)
    assert len(repr(exact)) > 2 * 4300


def test_a_malformed_fraction_is_refused(tmp_path):
    path = tmp_path / "s.json"
    tonelp.write_solution(path, workshop(), tonelp.solve(workshop(), exact=True))
    text = path.read_text()
    for bad in ("81/0", "4.05", "81/2/10", ""):
        path.write_text(text.replace("81/20", bad))
        with pytest.raises(ValueError, match="not a fraction"):
            tonelp.read_solution(path, workshop())
