"""A Z3 strategy from fastsmt. Use make_solver() where you would use z3.Solver()."""
import atexit
import sys
import threading

import z3

STRATEGY = " ".join([
    # The strategy's lines go here.
])
# The global options that the strategy needs. They are set only while one of these solvers checks.
OPTIONS = {}


def make_solver(ctx=None, lead=0.1):
    """Returns a solver that runs the strategy on its first check.

    After a push or a first check, Z3's incremental solver has each check for one to
    two times lead, in seconds. If it has no answer by then, the strategy takes over.
    """
    return _Solver(ctx, lead)


class _Solver(z3.Solver):
    def __init__(self, ctx, lead):
        super().__init__(ctx=ctx)
        self._watch = _Watch(lead)
        self.set("combined_solver.solver2_unknown", 2)
        self.reset()

    def reset(self):
        super().reset()
        self._incremental = False
        # Z3 reads this global when it first needs the solver, so no other solver has to see it.
        before = z3.get_param("tactic.default_tactic")
        z3.set_param("tactic.default_tactic", STRATEGY)
        try:
            self.num_scopes()
        finally:
            # Z3 says "default" when it is not set. To set that would take each logic's own tactic away.
            z3.set_param("tactic.default_tactic", "" if before == "default" else before)

    def check(self, *assumptions):
        with _options:
            return self._check(*assumptions)

    def _check(self, *assumptions):
        first = not self._incremental and self.num_scopes() == 0
        self._incremental = True
        if first or assumptions:  # Z3 gives a tactic no assumptions
            return super().check(*assumptions)
        self._watch.begin(lambda: z3.Z3_solver_interrupt(self.ctx.ref(), self.solver))
        try:
            answer = super().check()
        finally:
            late = self._watch.end()
        if not late or answer != z3.unknown:
            return answer
        self.set("combined_solver.solver2_timeout", 1)
        try:
            return super().check()
        finally:
            self.set("combined_solver.solver2_timeout", 2**32 - 1)


class _Options:
    """Sets OPTIONS for as long as any thread is inside, and then puts back what they were."""

    def __init__(self):
        self.lock, self.users, self.before = threading.Lock(), 0, {}

    def __enter__(self):
        with self.lock:
            self.users += 1
            if self.users == 1:
                self.before = {name: z3.get_param(name) for name in OPTIONS}
                for name, value in OPTIONS.items():
                    z3.set_param(name, value)

    def __exit__(self, *_):
        with self.lock:
            self.users -= 1
            if self.users == 0:
                for name, value in self.before.items():
                    z3.set_param(name, value)


_options = _Options()


class _Watch:
    """Interrupts a slow check. Z3's own timer wakes a thread for each check, which takes as long as an easy one."""

    def __init__(self, lead):
        self.lead, self.lock = lead, threading.Lock()
        self.thread, self.interrupt, self.checks, self.late = None, None, 0, False

    def begin(self, interrupt):
        with self.lock:
            self.interrupt, self.checks, self.late = interrupt, self.checks + 1, False
            if not (self.thread and self.thread.is_alive()):
                self.thread = threading.Thread(target=self.run, name="fastsmt watch", daemon=True)
                self.thread.start()

    def end(self):
        with self.lock:
            self.interrupt = None
            return self.late

    def run(self):
        seen = self.checks
        while not _exiting.wait(self.lead):
            with self.lock:
                if seen != self.checks:
                    seen = self.checks
                elif self.interrupt:
                    self.late = True
                    self.interrupt()
                else:
                    self.thread = None
                    return


_exiting = threading.Event()


@atexit.register
def _stop_watching():
    # A thread that is left would keep z3py's objects alive after its library has gone.
    _exiting.set()
    for thread in threading.enumerate():
        if thread.name == "fastsmt watch":
            thread.join()


if __name__ == "__main__":
    for path in sys.argv[1:]:
        solver = make_solver()
        solver.add(z3.parse_smt2_file(path))
        print(solver.check())
