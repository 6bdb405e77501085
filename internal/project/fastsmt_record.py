"""Records what a z3py program asks, for `fastsmt train`.

    import fastsmt_record

Each Solver becomes one conversation in the folder $FASTSMT_RECORD, which `fastsmt run` sets.
Without that variable, this module does nothing.
"""
import functools
import os
import re
import sys
import threading
import time
import uuid

import z3

FOLDER = os.environ.get("FASTSMT_RECORD")
TALLY = os.environ.get("FASTSMT_TALLY")
HEADER = "; fastsmt recording format: 2\n; client: z3py\n(set-option :global-declarations true)\n"
MOST_BYTES = 64 << 20
TOP_LEVEL_OPTIONS = {"timeout", "rlimit", "auto_config", "unsat_core", "proof", "model"}
MODULES = ("smt.", "sat.", "nlsat.", "rewriter.", "combined_solver.", "tactic.", "solver.", "model.", "pi.", "lp.", "fp.")

global_options = {}
openings = {}  # by the address of a solver that has just been made


def set_option(name, value):
    value = str(value).lower() if isinstance(value, bool) else str(value)
    return "(set-option :%s %s)\n" % (name, value if re.fullmatch(r"[\w+-]+", value) else "|%s|" % value.replace("|", ""))


def commands_in(text):
    """Z3 starts each command at the margin, and indents the rest of it."""
    commands = []
    for line in text.splitlines(keepends=True):
        last = commands[-1] if commands else ""
        if line.startswith("(") and last.count('"') % 2 == 0 or not commands:
            commands.append(line)
        else:
            commands[-1] += line
    return commands


class Conversation:
    def __init__(self, opening):
        self.opening = opening
        self.unwritten = [HEADER] + [set_option(*option) for option in global_options.items()]
        self.path = os.path.join(FOLDER, "z3py-%s.conversation" % uuid.uuid4().hex[:12])
        self.declared = set()
        self.asserted = []  # and not yet written
        self.had = 0  # assertions, before the solver has read a text
        self.size = 0
        self.trackers = [[]]  # of assert_and_track, by level

    def add(self, text):
        self.unwritten += [self.opening, text]
        self.opening = ""

    def state(self, context, formulas, asserting=True):
        printer = z3.Solver(ctx=context)
        printer.fastsmt_stopped = True
        printer.add(formulas)
        for command in commands_in(printer.sexpr()):
            if command.startswith("(assert"):
                self.add(command if asserting else "")
            elif command not in self.declared:
                self.declared.add(command)
                self.add(command)

    def catch_up(self, solver):
        if self.asserted:
            self.state(solver.ctx, self.asserted)
        self.asserted = []

    def check(self, solver, assumptions):
        self.catch_up(solver)
        assumptions = assumptions + [tracker for level in self.trackers for tracker in level]
        if assumptions:
            self.state(solver.ctx, assumptions, asserting=False)
            self.add("(check-sat-assuming (%s))\n" % " ".join(a.sexpr() for a in assumptions))
        else:
            self.add("(check-sat)\n")
        text, self.unwritten = "".join(self.unwritten), []
        self.size += len(text)
        if self.size <= MOST_BYTES:
            os.makedirs(FOLDER, exist_ok=True)
            with open(self.path, "a", encoding="utf-8") as file:
                file.write(text)


def conversation_of(solver):
    if "fastsmt_conversation" not in vars(solver):
        solver.fastsmt_conversation = Conversation(openings.pop(solver.solver.value, ""))
    return solver.fastsmt_conversation


def safely(record, solver, *arguments):
    """A fault in recording must not reach the program."""
    if vars(solver).get("fastsmt_stopped"):
        return
    try:
        record(conversation_of(solver), solver, *arguments)
    except Exception as fault:
        solver.fastsmt_stopped = True
        print("fastsmt: recording stops: %s" % fault, file=sys.stderr)


def follow(name, before=None, after=None):
    original = getattr(z3.Solver, name)

    @functools.wraps(original)
    def method(solver, *arguments, **keywords):
        if before:
            safely(before, solver, arguments, keywords)
        start = time.monotonic()
        result = original(solver, *arguments, **keywords)
        if after:
            safely(after, solver, arguments, keywords, time.monotonic() - start)
        return result

    setattr(z3.Solver, name, method)


def before_push(conversation, solver, arguments, keywords):
    conversation.catch_up(solver)
    conversation.add("(push 1)\n")
    conversation.trackers.append([])


def after_pop(conversation, solver, arguments, keywords, seconds):
    levels = len(conversation.trackers) - 1 - solver.num_scopes()
    conversation.add("(pop %d)\n" % levels)
    del conversation.trackers[len(conversation.trackers) - levels:]
    if levels:
        conversation.asserted = []


def after_reset(conversation, solver, arguments, keywords, seconds):
    conversation.add("(reset)\n(set-option :global-declarations true)\n")
    conversation.declared, conversation.asserted, conversation.trackers = set(), [], [[]]


def after_set(conversation, solver, arguments, keywords, seconds):
    for name, value in list(zip(arguments[::2], arguments[1::2])) + list(keywords.items()):
        name = name.lstrip(":")
        has_module = name in TOP_LEVEL_OPTIONS or name.startswith(MODULES)
        conversation.unwritten.append(set_option(name if has_module else "smt." + name, value))


def after_track(conversation, solver, arguments, keywords, seconds):
    given = dict(zip("ap", arguments), **keywords)
    tracker = z3.Bool(given["p"], solver.ctx) if isinstance(given["p"], str) else given["p"]
    conversation.asserted.append(z3.Implies(tracker, given["a"]))
    conversation.trackers[-1].append(tracker)


def before_reading(conversation, solver, arguments, keywords):
    conversation.had = len(solver.assertions())


def after_reading(conversation, solver, arguments, keywords, seconds):
    conversation.asserted += list(solver.assertions())[conversation.had:]


def before_check(conversation, solver, arguments, keywords):
    given = arguments[0] if len(arguments) == 1 and not z3.is_expr(arguments[0]) and hasattr(arguments[0], "__len__") else arguments
    conversation.check(solver, [z3.BoolSort(solver.ctx).cast(a) for a in given])


def after_check(conversation, solver, arguments, keywords, seconds):
    if TALLY:
        with open(TALLY, "a") as tally:
            tally.write("z3py %d\n" % (seconds * 1e6))


def follow_assertions():
    """The solver's own list will not do: it may have been simplified, and takes time in line with its length."""
    original_method, original = z3.Solver.assert_exprs, z3.z3.Z3_solver_assert
    adding = threading.local()

    def note(conversation, solver, formula):
        conversation.asserted.append(z3.BoolRef(formula, solver.ctx))

    def low_level(context, handle, formula):
        original(context, handle, formula)
        if getattr(adding, "solver", None) is not None:
            safely(note, adding.solver, formula)

    @functools.wraps(original_method)
    def method(solver, *formulas):
        adding.solver = solver
        try:
            original_method(solver, *formulas)
        finally:
            adding.solver = None

    z3.Solver.assert_exprs, z3.z3.Z3_solver_assert = method, low_level


def follow_maker(name, opening):
    """z3py looks these functions up at each call, so this also reaches a program that has imported its names."""
    original = getattr(z3.z3, name)

    def make(*arguments):
        made = original(*arguments)
        openings[made.value] = opening(*arguments)
        return made

    setattr(z3.z3, name, make)


def follow_global_options():
    original = z3.z3.Z3_global_param_set

    def remember(name, value):
        original(name, value)
        global_options[name] = value

    z3.z3.Z3_global_param_set = remember


if FOLDER:
    follow_assertions()
    follow("from_string", before=before_reading, after=after_reading)
    follow("from_file", before=before_reading, after=after_reading)
    follow("push", before=before_push)
    follow("pop", after=after_pop)
    follow("reset", after=after_reset)
    follow("set", after=after_set)
    follow("assert_and_track", after=after_track)
    follow("check", before=before_check, after=after_check)
    follow_maker("Z3_mk_solver", lambda context: "")
    follow_maker("Z3_mk_simple_solver", lambda context: "(push 1)\n(pop 1)\n")  # it is the incremental solver alone
    follow_maker("Z3_mk_solver_for_logic", lambda context, logic: "(set-logic %s)\n" % z3.Z3_get_symbol_string(context, logic))
    follow_global_options()
