"""tonelp for linopy and PyPSA: `solve(model)`, or `solver_name="tonelp"` after `register()`."""

import functools
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import linopy
import numpy as np
import scipy.sparse as sp
from linopy.constants import Result, Solution, SolverReport, SolverStatus, Status, TerminationCondition

import tonelp
from tonelp._adapting import WarmSolver, has_duals, is_inexact, refusal
from tonelp._arrays import Floats, Integers

__all__ = ["register", "solve"]

_CONDITIONS = {
    "optimal": TerminationCondition.optimal,
    "infeasible": TerminationCondition.infeasible,
    "unbounded": TerminationCondition.unbounded,
    "time_limit": TerminationCondition.time_limit,
    "iteration_limit": TerminationCondition.iteration_limit,
    "memory_limit": TerminationCondition.resource_interrupt,
    "interrupted": TerminationCondition.user_interrupt,
    "inaccurate": TerminationCondition.imprecise,
    "cutoff": TerminationCondition.terminated_by_limit,
}
# Arguments of `linopy.Model.solve` about preparing a solver's input, which has no effect on the answer.
_IGNORED = {"io_api", "explicit_coordinate_names", "set_names", "slice_size", "progress", "keep_files"}
_IGNORED |= {"sanitize_zeros", "sanitize_infinities"}


def solve(model: linopy.Model, **options: Any) -> tuple[str, str]:
    """Solves `model` with the options of `tonelp.Solver`, stores the solution in it, and gives linopy's two statuses.

    linopy calls a limit "ok", and PyPSA then takes the point for a result. Here only an optimum is "ok", or a limit
    with a feasible point. That has duals only if it meets the tolerance, and its condition is then "imprecise".
    """
    _refuse_other_kinds(model)
    model.reset_solution()
    model.constraints.sanitize_infinities()
    data = model.matrices
    matrix = sp.csr_array((len(data.b), len(data.vlabels))) if data.A is None else data.A
    sides = np.where(data.sense == "<", -np.inf, data.b), np.where(data.sense == ">", np.inf, data.b)
    if options.get("cutoff") is not None:
        options["cutoff"] *= model.objective.scaling
    lp = tonelp.Model(data.c, matrix, *sides, data.lb, data.ub, maximize=model.sense == "max")
    answer = WarmSolver().solve(lp, **options)

    condition = TerminationCondition.imprecise if is_inexact(answer) else _CONDITIONS[answer.status]
    status, solution, report = Status.from_termination_condition(condition), Solution(), answer.report
    if status.is_ok and answer.objective is not None:
        solution = Solution(_by_label(answer.values, data.vlabels, model.variables.items()), objective=answer.objective)
        if has_duals(answer):
            solution.dual = _by_label(answer.duals, data.clabels, model.constraints.items())
    elif status.is_ok:
        status.status = SolverStatus.warning
    effort = SolverReport(report.seconds.total, barrier_iterations=report.iterations, simplex_iterations=report.pivots)
    model.assign_result(Result(status, solution, solver_name="tonelp", report=effort))
    return model.status, model.termination_condition


@functools.cache
def register() -> None:
    """Makes `solver_name="tonelp"` work in linopy, and so in all of PyPSA's `optimize`.

    linopy has no registry of solvers, so this wraps `linopy.Model.solve`. Other solvers are not affected.
    """
    original = linopy.Model.solve

    @functools.wraps(original)
    def solve_by_name(model: linopy.Model, solver_name: str | None = None, *arguments: Any, **given: Any) -> Any:
        if solver_name != "tonelp":
            return original(model, solver_name, *arguments, **given)
        options = {name: value for name, value in given.items() if name not in _IGNORED and value is not None}
        options.setdefault("log", options.pop("log_to_console", False))
        if "log_fn" not in options:
            return solve(model, **options)
        with Path(options.pop("log_fn")).open("w") as file:
            return solve(model, **options | {"log": file})

    linopy.Model.solve = solve_by_name


def _refuse_other_kinds(model: linopy.Model) -> None:
    if model.is_quadratic:
        raise ValueError(refusal("the objective is quadratic"))
    kinds = {
        "integer variables": model.integers,
        "binary variables": model.binaries,
        "semi-continuous variables": model.semi_continuous,
        "special ordered sets": model.variables.sos,
        "indicator constraints": model.indicator_constraints,
    }
    for kind, names in kinds.items():
        if listed := ", ".join(names):
            raise ValueError(refusal(f"the model has {kind} ({listed})"))


def _by_label(values: Floats, labels: Integers, blocks: Iterable[tuple[str, Any]]) -> Floats:
    """Masked and removed items leave gaps among the labels."""
    spread = np.full(max((block.range[1] for _, block in blocks), default=0), np.nan)
    spread[labels] = values
    return spread
