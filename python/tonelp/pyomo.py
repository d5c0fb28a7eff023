"""tonelp for Pyomo: after this import, either `SolverFactory` knows "tonelp"."""

import datetime
import io
import re
import time
from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.sparse as sp
from pyomo.common.collections import ComponentMap
from pyomo.common.errors import InfeasibleConstraintException, InvalidConstraintError, InvalidExpressionError
from pyomo.common.tee import TeeStream
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.base import Availability, SolverBase
from pyomo.contrib.solver.common.config import SolverConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import SolutionLoader
from pyomo.core import Constraint, maximize
from pyomo.core.staleflag import StaleFlagManager
from pyomo.repn.plugins.standard_form import BoundType, LinearStandardFormCompiler, StandardFormFormat

import tonelp
from tonelp._adapting import WarmSolver, has_duals, refusal

__all__ = ["Tonelp"]

_CONDITIONS = {
    "optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "infeasible": TerminationCondition.provenInfeasible,
    "unbounded": TerminationCondition.unbounded,
    "time_limit": TerminationCondition.maxTimeLimit,
    "iteration_limit": TerminationCondition.iterationLimit,
    "memory_limit": TerminationCondition.error,
    "interrupted": TerminationCondition.interrupted,
    "inaccurate": TerminationCondition.error,
    "cutoff": TerminationCondition.objectiveLimit,
}


@SolverFactory.register("tonelp", doc="tonelp, for linear programs")
class Tonelp(SolverBase):
    """Takes Pyomo's common settings, and the options of `tonelp.Solver` as `solver_options`."""

    CONFIG = SolverConfig()

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self._solver = WarmSolver()

    def available(self) -> Availability:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, re.findall(r"\d+", tonelp.__version__)[:3]))

    def solve(self, model: Any, **settings: Any) -> Results:
        config, results, log = self.config(value=settings, preserve_implicit=True), Results(), io.StringIO()
        results.timing_info.start_timestamp, began = datetime.datetime.now(datetime.UTC), time.perf_counter()
        results.timing_info.timer = config.timer or HierarchicalTimer()
        StaleFlagManager.mark_all_as_stale()
        try:
            form = _compile(model)
        except InfeasibleConstraintException as error:
            form, solution = None, tonelp.Solution("infeasible", None, *(np.empty(0),) * 4)
            log.write(f"{error}\n")
        else:
            options = {"threads": config.threads, "time_limit": config.time_limit} | config.solver_options.value()
            with TeeStream(log, *config.tee) as streams:
                solution = self._solver.solve(_model(form), **{"log": streams.STDOUT} | options)

        results.solver_name, results.solver_version = "tonelp", self.version()
        results.solver_config, results.solver_log, results.extra_info.report = config, log.getvalue(), solution.report
        results.termination_condition = _CONDITIONS[solution.status]
        results.solution_loader = _Loader(model, form, solution)
        is_optimal, has_point = solution.status == "optimal", solution.objective is not None
        if has_point:
            results.solution_status = SolutionStatus.optimal if is_optimal else SolutionStatus.feasible
            results.incumbent_objective = solution.objective if form and form.objectives else None
            results.objective_bound = results.incumbent_objective if is_optimal else None
        if config.raise_exception_on_nonoptimal_result and not is_optimal:
            raise util.NoOptimalSolutionError
        if config.load_solutions and has_point:
            results.solution_loader.load_solution()
        elif config.load_solutions:
            raise util.NoFeasibleSolutionError
        results.timing_info.wall_time = time.perf_counter() - began
        return results


def _compile(model: Any) -> Any:
    try:
        form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM, set_sense=None)
    except (InvalidConstraintError, InvalidExpressionError) as error:
        raise util.IncompatibleModelError(refusal(str(error).rstrip("."))) from error
    if len(form.objectives) > 1:
        raise util.IncompatibleModelError("the model has more than one active objective")
    for variable in form.columns:
        if not variable.is_continuous():
            raise util.IncompatibleModelError(refusal(f"the variable {variable.name} is integer"))
    return form


def _model(form: Any) -> tonelp.Model:
    kinds = np.array([kind for _, kind in form.rows], int)
    bounds = np.array([variable.bounds for variable in form.columns], float).reshape(-1, 2)
    has_objective = bool(form.objectives)
    return tonelp.Model(
        form.c.toarray()[0] if has_objective else 0.0,
        form.A if form.rows else sp.csr_array((0, len(form.columns))),
        np.where(kinds == BoundType.UPPER, -np.inf, form.rhs),
        np.where(kinds == BoundType.LOWER, np.inf, form.rhs),
        # None has become NaN, which these two replace.
        np.fmax(bounds[:, 0], -np.inf),
        np.fmin(bounds[:, 1], np.inf),
        maximize=has_objective and form.objectives[0].sense == maximize,
        constant=form.c_offset[0] if has_objective else 0.0,
    )


class _Loader(SolutionLoader):
    def __init__(self, model: Any, form: Any, solution: tonelp.Solution) -> None:
        self._pyomo_model, self._form, self._solution = model, form, solution

    def get_number_of_solutions(self) -> int:
        return int(self._solution.objective is not None)

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> ComponentMap:
        if self._solution.objective is None:
            raise util.NoSolutionError
        return self._by_variable(self._solution.values, vars_to_load)

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> ComponentMap:
        if not has_duals(self._solution):
            raise util.NoReducedCostsError
        return self._by_variable(self._solution.reduced_costs, vars_to_load)

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> dict[Any, float]:
        if not has_duals(self._solution):
            raise util.NoDualsError
        # The compiler leaves out free and constant rows, and makes two of a range.
        duals = dict.fromkeys(self._pyomo_model.component_data_objects(Constraint, active=True), 0.0)
        for (constraint, _), dual in zip(self._form.rows, self._solution.duals.tolist(), strict=True):
            duals[constraint] = duals.get(constraint, 0.0) + dual
        return duals if cons_to_load is None else {constraint: duals[constraint] for constraint in cons_to_load}

    def load_import_suffixes(self) -> None:
        if has_duals(self._solution):
            super().load_import_suffixes()
        else:
            self._collect_and_clear_import_suffixes()

    def _by_variable(self, array: Any, wanted: Sequence[Any] | None) -> ComponentMap:
        found = ComponentMap(zip(self._form.columns, array.tolist(), strict=True))
        return found if wanted is None else ComponentMap((key, found[key]) for key in wanted if key in found)
