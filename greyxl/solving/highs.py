"""HiGHS, through the highspy wheel."""

from collections.abc import Callable

import highspy
import numpy as np

from greyxl.solving.matrix import INTEGER_TOLERANCE, RELATIVE_GAP, Answer, Matrix, Status, Vector

_HEURISTICS = ("rins", "rens", "root_reduced_cost", "feasibility_jump")


def run(
    matrix: Matrix,
    seconds: float,
    start: Vector | None = None,
    heuristics: bool = True,
    halted: Callable[[], bool] | None = None,
) -> Answer:
    highs = highspy.Highs()
    for name in () if heuristics else _HEURISTICS:
        highs.setOptionValue(f"mip_heuristic_run_{name}", False)
    for option, value in {
        "output_flag": False,
        "time_limit": seconds,
        "mip_rel_gap": RELATIVE_GAP,
        "mip_feasibility_tolerance": INTEGER_TOLERANCE,
    }.items():
        highs.setOptionValue(option, value)
    highs.passModel(_model(matrix))
    mixed = matrix.integer.any()
    if start is not None and mixed:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    if halted and mixed:
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(halted()))
    highs.run()
    ended = highspy.HighsModelStatus
    if highs.getModelStatus() == ended.kUnboundedOrInfeasible:
        # Presolve cannot tell which. With no objective, only one of the two is possible.
        count = len(matrix.cost)
        highs.changeColsCost(count, np.arange(count, dtype=np.int32), np.zeros(count))
        highs.run()
        if highs.getModelStatus() == ended.kOptimal:
            return Answer(Status.UNBOUNDED)
        if highs.getModelStatus() != ended.kInfeasible:
            return Answer(Status.FAILED)

    status, info = highs.getModelStatus(), highs.getInfo()
    values = np.array(highs.getSolution().col_value)
    if status == ended.kOptimal:
        bound = info.mip_dual_bound if mixed else info.objective_function_value
        return Answer(Status.OPTIMAL, values, bound)
    if status in (ended.kTimeLimit, ended.kInterrupt):
        bound = info.mip_dual_bound if mixed else -np.inf
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            return Answer(Status.FEASIBLE, values, bound)
        return Answer(Status.TIMED_OUT, bound=bound)
    no_optimum = {ended.kInfeasible: Status.INFEASIBLE, ended.kUnbounded: Status.UNBOUNDED}
    return Answer(no_optimum.get(status, Status.FAILED))


def _model(matrix: Matrix) -> highspy.HighsLp:
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(matrix.cost), len(matrix.row_lower)
    model.col_cost_, model.col_lower_, model.col_upper_ = matrix.cost, matrix.lower, matrix.upper
    model.row_lower_, model.row_upper_ = matrix.row_lower, matrix.row_upper
    model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    model.a_matrix_.start_ = matrix.row_starts
    model.a_matrix_.index_ = matrix.columns
    model.a_matrix_.value_ = matrix.coefficients
    if matrix.integer.any():
        kinds = (highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger)
        model.integrality_ = [kinds[flag] for flag in matrix.integer.tolist()]
    return model
