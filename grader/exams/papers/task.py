"""One variant as students get it, in the parts that each document arranges in its own way."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile

from ....derive.assignment.equipment import Rated, is_supply
from ....derive.kernel.derivation import Step, ancestry
from ...language.notation import NBSP, Notation, option_words
from ...language.runs import Label, Run, as_text, text_runs
from ...sheets.blocks import Block, Grid, Heading, Paragraph, Picture
from ...sheets.task import task_blocks
from ...sheets.wording import capitalised, equality, listed, sentence
from .secrecy import as_set, table_values

# Per-unit values that are not on the common base.
_ON_OWN_RATING = ("x_ext", "x_lim", "x_cr", "E_lim", "I_inf_pu", "E_rated", "r_rated", "x_rated")
_ON_NO_BASE = ("I_f",)


@dataclass(frozen=True)
class Box:
    """The place for one answer. `note` says what a per-unit value is relative to."""

    step_id: str
    name: Label
    symbol: Label
    unit: Label
    note: Label
    options: Sequence[str]
    points: float
    is_theory: bool


@dataclass(frozen=True)
class Task:
    """`conventions` are the base, the method and the constants. `questions` are those of theory, with a heading."""

    wording: Sequence[Paragraph]
    conventions: Sequence[Paragraph]
    pictures: Sequence[Picture]
    data: Sequence[Grid]
    questions: Sequence[Block]
    boxes: Sequence[Box]

    @property
    def points(self) -> float:
        return sum(box.points for box in self.boxes)


def set_task(notation: Notation) -> Task:
    if (solution := as_set(notation.solution)) is not notation.solution:
        notation = Notation(solution, notation.language)
    blocks = task_blocks(notation)[1:]
    setting = list(takewhile(lambda block: not isinstance(block, Heading), blocks))
    opening = [block for block in setting if isinstance(block, Paragraph)]
    # The boxes stand in for the list of what to find, which parts the author's words from the conventions.
    find = sentence(notation.language, "sheet.find")
    wording = list(takewhile(lambda paragraph: paragraph.label[: len(find)] != find, opening))
    return Task(
        wording,
        [*opening[len(wording) + 1 :], *_tacit_conventions(notation)],
        [block for block in setting if isinstance(block, Picture)],
        [block for block in setting if isinstance(block, Grid)],
        blocks[len(setting) :],
        [_box(notation, solution.derivation[step_id], ask.points) for step_id, ask in solution.asked.items()],
    )


def _tacit_conventions(notation: Notation) -> Iterator[Paragraph]:
    """What a worked solution leaves to its steps, and a student needs before starting."""
    solution, language, problem = notation.solution, notation.language, notation.solution.problem
    needed = ancestry(solution.derivation[step_id] for step_id in solution.asked)
    sentences = []
    if voltages := [step for step in needed if step.kind == "U_b"]:
        bus = problem.base.bus or problem.topology.supply().buses[0]
        if not problem.base.U and any(step.why == "base_voltage_chosen" for step in voltages):
            is_fed = any(isinstance(each, Rated) and is_supply(each) for each in problem.topology.at_bus[bus])
            rule = f"exam.base_voltage.{'source' if is_fed else 'stage'}"
            sentences.append(sentence(language, rule, bus=notation.label(bus)))
        # The task states the base only where the base power counts.
        if solution.derivation["S_b"] not in needed:
            if problem.base.U:
                sentences.append(_with_full_stop(equality(notation, solution.derivation[f"U_b.{bus}"])))
            sentences.append(sentence(language, f"sheet.referral.{problem.method.referral}"))
    if looked_up := table_values(solution):
        values = listed((equality(notation, step) for step in looked_up), "; ")
        sentences.append(_with_full_stop([*sentence(language, "exam.table_values"), Run(" "), *values]))
    if sentences:
        yield Paragraph(listed(sentences, " "))


def _with_full_stop(label: Label) -> list[Run]:
    """An abbreviated unit has one already."""
    return [*label, *[Run(".")] * (not as_text(label).endswith("."))]


def _box(notation: Notation, step: Step, points: float) -> Box:
    size = sentence(notation.language, "exam.size") if isinstance(step.value, complex) else []
    return Box(
        step.id,
        listed([capitalised(notation.name(step)), size]),
        notation.runs(step),
        text_runs(notation.unit(step)),
        _base(notation, step),
        [option_words(notation.language, option)[0] for option in step.options],
        points,
        step.kind == "theory",
    )


def _base(notation: Notation, step: Step) -> Label:
    language, problem = notation.language, notation.solution.problem
    power = notation.solution.derivation.steps.get("S_b")
    owner = next(iter(step.where), "")
    if step.shown_unit != "pu" or not notation.unit(step) or step.kind in _ON_NO_BASE or owner in problem.components:
        return []
    if step.kind in _ON_OWN_RATING or (owner in problem.decays and owner not in problem.elements):
        return sentence(language, "exam.on_rating")
    if step.kind.startswith(("E", "U")):
        return sentence(language, "exam.on_base_voltage")
    return [*sentence(language, "exam.on_base_power"), Run(NBSP), *equality(notation, power)] if power else []
