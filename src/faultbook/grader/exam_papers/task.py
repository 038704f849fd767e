"""One variant as students get it, in the parts that each document arranges in its own way."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from faultbook.derive.derivation import Step
from faultbook.grader.exam_papers.secrecy import as_set, table_values
from faultbook.grader.notation import NBSP, Notation, option_words
from faultbook.grader.runs import Label, Run, text_runs
from faultbook.grader.sheets.blocks import Block, Grid, Paragraph, Picture
from faultbook.grader.sheets.task import task_blocks
from faultbook.grader.sheets.wording import capitalised, equality, listed, sentence

# Per-unit values that are not on the common base.
_ON_OWN_RATING = ("x_ext", "x_lim", "x_cr", "E_lim", "I_inf_pu", "E_rated", "r_rated", "x_rated")
_ON_NO_BASE = ("I_f",)


@dataclass(frozen=True)
class Box:
    """The place for one answer. `note` says what a per-unit value is relative to, or that a size will do."""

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
    _, *blocks = task_blocks(notation)
    opening = [block for block in takewhile(_is_paragraph, blocks) if isinstance(block, Paragraph)]
    rest = blocks[len(opening) :]
    # The boxes stand in for the list of what to find, which parts the author's words from the conventions.
    find = sentence(notation.language, "sheet.find")
    wording = list(takewhile(lambda paragraph: paragraph.label[: len(find)] != find, opening))
    conventions = opening[len(wording) + 1 :]
    if looked_up := table_values(solution):
        values = listed((equality(notation, step) for step in looked_up), "; ")
        conventions.append(Paragraph([*sentence(notation.language, "exam.table_values"), Run(" "), *values, Run(".")]))
    return Task(
        wording,
        conventions,
        [block for block in rest if isinstance(block, Picture)],
        [block for block in rest if isinstance(block, Grid)],
        [block for block in rest if not isinstance(block, Picture | Grid)],
        [_box(notation, solution.derivation[step_id], ask.points) for step_id, ask in solution.asked.items()],
    )


def _is_paragraph(block: Block) -> bool:
    return isinstance(block, Paragraph)


def _box(notation: Notation, step: Step, points: float) -> Box:
    size = sentence(notation.language, "exam.size") if isinstance(step.value, complex) else []
    return Box(
        step.id,
        capitalised(notation.name(step)),
        notation.runs(step),
        text_runs(notation.unit(step)),
        listed([size, _base(notation, step)]),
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
