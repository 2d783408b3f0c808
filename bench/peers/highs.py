"""Times native HiGHS on one thread, at the fastest of its settings.

It prints null if no setting ends in time.
"""
import argparse
import json
import statistics
import time

import highspy
import numpy

METHODS = {
    "dual simplex": {"solver": "simplex", "simplex_strategy": 1},
    "interior point": {"solver": "ipm"},
    "primal simplex": {"solver": "simplex", "simplex_strategy": 4},
}
SEARCH = {"branch and cut": {"mip_rel_gap": 0}}
# A run is repeated up to so many times, or for so many seconds.
MOST_RUNS, MOST_SECONDS = 5, 0.25


def opened(options):
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def read(file):
    highs = opened({})
    highs.readModel(file)
    return highs.getLp()


def run(options, seconds):
    """The value and the time of one solve, without the passing of the model. Nothing, if it does not end in time."""
    highs = opened({**options, "time_limit": float("inf") if changed else seconds})
    highs.passModel(model)
    if changed:
        highs.run()
    start = time.perf_counter()
    for row in moved:
        highs.changeRowBounds(row, *moved[row])
    highs.run()
    elapsed = time.perf_counter() - start
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal and elapsed < seconds:
        return highs.getInfo().objective_function_value, elapsed


def moved_rows():
    before, after = (numpy.array([lp.row_lower_, lp.row_upper_]) for lp in (model, changed))
    return {int(row): after[:, row] for row in numpy.flatnonzero((before != after).any(axis=0))}


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("model")
parser.add_argument("seconds", type=float)
parser.add_argument("--setting", help="try only this one")
parser.add_argument("--changed", help="a model with other bounds on its rows: time only the way there from the optimum")
parser.add_argument("--stop", action="store_true", help="print the best value and the bound of a search at the time limit")
arguments = parser.parse_args()
model, limit = read(arguments.model), arguments.seconds
if arguments.stop:
    stopped = opened({**SEARCH["branch and cut"], "time_limit": limit})
    stopped.passModel(model)
    stopped.run()
    print(json.dumps({"value": stopped.getInfo().objective_function_value, "bound": stopped.getInfo().mip_dual_bound}))
    raise SystemExit
changed = arguments.changed and read(arguments.changed)
moved = moved_rows() if changed else {}
is_whole = highspy.HighsVarType.kInteger in model.integrality_
settings = {
    f"{method}, presolve {presolve}": {**options, "presolve": presolve}
    for method, options in (SEARCH if is_whole else METHODS).items()
    for presolve in ("off", "on")
}
best = None
for setting, options in settings.items():
    found = arguments.setting in (None, setting) and run(options, limit)
    if found:
        best, (value, limit) = setting, found
seconds = [limit]
while best and len(seconds) < MOST_RUNS and sum(seconds) < MOST_SECONDS:
    seconds.append(run(settings[best], float("inf"))[1])
answer = best and {"value": value, "milliseconds": 1000 * statistics.median(seconds), "setting": best}
print(json.dumps(answer and {**answer, "build": f"native HiGHS {highspy.Highs().version()}"}))
