"""From a first stable matching to a result, by the method asked for."""

from allocation.solver._clock import OutOfTimeError
from allocation.solver._flows import bound, polish
from allocation.solver._incumbent import Incumbent
from allocation.solver._options import Method
from allocation.solver._reduction import reduced
from allocation.solver._result import Result, Stage


def search(incumbent: Incumbent, method: Method, deadline: float) -> Result:
    try:
        if method is not Method.APPROX and not incumbent.is_optimal:
            incumbent.enter(Stage.IMPROVING)
            incumbent.narrow(reduced(incumbent.pairs, deadline))
            bound(incumbent, deadline)
            polish(incumbent, deadline)
        if method is Method.EXACT and not incumbent.is_optimal:
            # Imported late, so that the approximation does not wait for PuLP and HiGHS to load.
            from allocation.solver._exact import prove

            prove(incumbent, deadline)
    except OutOfTimeError:
        incumbent.timed_out = True
    incumbent.report(at_once=True)
    return incumbent.result()
