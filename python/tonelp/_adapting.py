"""What the adapters to other packages share."""

from typing import Any

from tonelp import check
from tonelp._model import Model
from tonelp._solution import Solution
from tonelp._solver import Solver

STOP_REASONS = {
    "optimal": "Optimization terminated successfully.",
    "infeasible": "The problem is infeasible.",
    "unbounded": "The problem is unbounded.",
    "time_limit": "Time limit reached.",
    "iteration_limit": "Iteration limit reached.",
    "memory_limit": "The solve would need more memory than it may have.",
    "interrupted": "The solve was interrupted.",
    "inaccurate": "No answer passed the check.",
    "cutoff": "No point is as good as the cutoff.",
}
# The solver's default tolerance.
_FEASIBLE = 1e-6


def refusal(cause: str) -> str:
    return f"{cause}, and tonelp solves linear programs only"


def is_inexact(solution: Solution) -> bool:
    """Whether the solve made no claim, but its point and duals meet the tolerance."""
    return solution.report.outlook == "within_tolerance"


def has_duals(solution: Solution) -> bool:
    return solution.status == "optimal" or is_inexact(solution)


def solve_for_adapter(solver: Solver, model: Model) -> Solution:
    """The solution has an objective only if its point is feasible.

    Other packages take a point at a limit for feasible, which a barrier's best point seldom is.
    """
    solution = solver.solve(model)
    if not has_duals(solution) and check.feasibility(model, solution.values, strict=True) > _FEASIBLE:
        solution.objective = None
    return solution


class WarmSolver:
    """Keeps the basis between the solves of a package that gives the whole model and all options each time."""

    def __init__(self) -> None:
        self._solver = Solver()
        self._options: dict[str, Any] | None = None

    def solve(self, model: Model, *, log: Any = False, callback: Any = None, **options: Any) -> Solution:
        """Gives a vertex unless the options say otherwise, as the solvers that these packages were made for do."""
        if options != self._options:
            self._solver, self._options = Solver(**{"crossover": True} | options), options
        self._solver.set_options(log=log, callback=callback)
        try:
            return solve_for_adapter(self._solver, model)
        finally:
            # The packages copy and pickle their solvers, which open files would prevent.
            self._solver.set_options(log=False, callback=None)
