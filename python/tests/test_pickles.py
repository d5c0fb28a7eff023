import pickle
import pickletools
from pathlib import Path

import pytest

import tonelp
from models import contents, covering


def test_models_solutions_and_solvers_come_back_whole(workshop):
    for model in (workshop, covering(20)):
        solver = tonelp.Solver(crossover=True, method="tone", presolve=False)
        solution = solver.solve(model)
        model_again, again, solver_again = pickle.loads(pickle.dumps((model, solution, solver)))
        assert contents(model_again) == contents(model)
        assert (again.status, again.objective, again.report) == (solution.status, solution.objective, solution.report)
        assert (again.basis.rows == solution.basis.rows).all()
        assert (again.values == solver_again.solve(model_again).values).all()


def test_pickles_name_no_private_module(workshop):
    stored = pickle.dumps((workshop, tonelp.solve(workshop, crossover=True, presolve=False), tonelp.BasisState.ZERO))
    assert not [text for _, text, _ in pickletools.genops(stored) if str(text).startswith("tonelp.")]


def test_format_1_still_opens(workshop):
    model, solution, solver = pickle.loads((Path(__file__).parent / "format-1.pickle").read_bytes())
    assert contents(model) == contents(workshop)
    assert (solution.objective, solution.values.tolist(), solution.duals.tolist()) == (325, [4, 4], [15])
    assert (solution.basis.columns.tolist(), solution.report.factor.reused) == ([0, 2], False)
    assert solver.options == {"method": "tone", "crossover": True, "presolve": False}


def test_a_later_format_is_refused(workshop):
    for stored in (workshop, tonelp.solve(workshop)):
        with pytest.raises(ValueError, match="format 2"):
            stored.__setstate__(stored.__getstate__() | {"format": 2})
