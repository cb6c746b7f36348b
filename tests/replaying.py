"""Starting the solver's process takes longer than solving a small round, and many tests solve the
same one. So each job goes to a real process once, and its answer is given again after that."""

import json
from copy import deepcopy

from allocation.runs.solver_process import SolverProcess

_answers = {}


class SolvingOnce(SolverProcess):
    def __init__(self, job):
        self._key = json.dumps(vars(job))
        self._is_known = self._key in _answers
        if not self._is_known:
            super().__init__(job)

    def __exit__(self, *exception):
        if not self._is_known:
            super().__exit__(*exception)

    def wait(self, seconds):
        if self._is_known:
            answer, self.findings = deepcopy(_answers[self._key])
            return answer
        if (answer := super().wait(seconds)) is not None:
            _answers[self._key] = deepcopy((answer, self.findings))
        return answer
