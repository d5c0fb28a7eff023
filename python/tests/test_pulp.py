import pytest

pulp = pytest.importorskip("pulp")

from tonelp.pulp import TONELP  # noqa: E402

IS_PULP_4 = hasattr(pulp, "LpSolveStats")
suite = pytest.importorskip("pulp.tests.solver_common" if IS_PULP_4 else "pulp.tests.test_pulp")
pytestmark = [pytest.mark.usefixtures("in_scratch_folder"), pytest.mark.filterwarnings("ignore::DeprecationWarning")]

WITH_INTEGERS = {
    "test_export_dict_MIP",
    "test_feasibility_only",
    "test_fixed_value",
    "test_initial_value",
    "test_integer_infeasible",
    "test_integer_infeasible_2",
    "test_mip",
    "test_mip_floats_objective",
}
if IS_PULP_4:
    WITH_INTEGERS |= {"test_decimal_815", "test_stats_objective_sense_max", "test_stats_objective_sense_min"}


class TestPuLPsOwnSuite(suite.BaseSolverTest.PuLPTest):
    solveInst = TONELP
    if IS_PULP_4:
        # Cases that are off unless a solver asks for them, and one that solvers which read files must fail.
        pulp_test_overrides = dict.fromkeys(
            ["test_dual_variables_reduced_costs", "test_sequential_solve"], suite.PulpTestConfig(skip=False)
        ) | {
            "test_logPath": suite.PulpTestConfig(skip=False, check_log_path=True),
            "test_repeated_name": suite.PulpTestConfig(expect_pulp_error=False),
        }

    def setUp(self):
        if self._testMethodName in WITH_INTEGERS:
            self.skipTest("integers")
        super().setUp()


def workshop(sense=pulp.LpMaximize, kind=pulp.LpContinuous):
    problem = pulp.LpProblem("workshop", sense)
    chairs, tables = problem.add_variable("chairs", 0, None, kind), problem.add_variable("tables", 0, 4)
    problem += (30 * chairs + 50 * tables + 5) * (1 if sense == pulp.LpMaximize else -1)
    problem += 2 * chairs + 3 * tables <= 21, "hours"
    problem += chairs + tables >= 1, "some"
    return problem


@pytest.mark.parametrize(("sense", "sign"), [(pulp.LpMaximize, 1), (pulp.LpMinimize, -1)])
def test_duals_and_slacks_have_cbcs_signs(sense, sign):
    problem = workshop(sense)
    problem.solve(pulp.getSolver("TONELP", msg=False))
    assert problem.objective.value() == pytest.approx(sign * 340)
    assert [(x.varValue, x.dj) for x in problem.variables()] == [(4.5, 0), (4, sign * 5)]
    assert [(row.slack, row.pi) for row in problem.constraints()] == [(0, sign * 15), (-7.5, 0)]


def test_a_limit_is_not_optimal_and_leaves_no_old_values(capsys):
    problem = workshop()
    problem.solve(TONELP())
    assert "Finished" in capsys.readouterr().out
    result = problem.solve(TONELP(msg=False, timeLimit=0))
    if IS_PULP_4:
        assert (result.status, result.has_solution) == (pulp.LpSolveStatus.TimeLimit, False)
    else:
        assert (result, problem.sol_status) == (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound)
    assert [x.varValue for x in problem.variables()] == [None, None]


def test_refuses_integers_by_name():
    with pytest.raises(pulp.PulpSolverError, match="chairs is integer"):
        workshop(kind=pulp.LpInteger).solve(TONELP(msg=False))
