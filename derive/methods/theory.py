"""`[theory]`: multiple-choice questions, each a step whose value is the right letter."""

from ..assignment.problem import Problem
from ..assignment.theory_bank import LETTERS, Drawn, draw
from ..errors import InputError
from ..kernel.derivation import Derivation


def drawn_questions(problem: Problem) -> list[Drawn]:
    """The variant's questions. The first is the step theory.1."""
    theory = problem.theory
    if not theory.count:
        return []
    try:
        return draw(theory.count, theory.topics, theory.seed, problem.variant, theory.questions, theory.edition)
    except InputError as error:
        raise InputError(error.cause, place="theory", remedy=error.remedy) from None


def theory_answers(derivation: Derivation, problem: Problem) -> None:
    derivation.section("theory")
    for number, question in enumerate(drawn_questions(problem), 1):
        step = derivation.state("theory", (str(number),), LETTERS.index(question.answer), "pu", "theory")
        step.options = tuple(LETTERS[: len(question.options)])
