"""What an exam room needs: papers, the key, a handout, a blank workbook, the roster, and questions for Moodle.

`variants` are labels of the assignment, all of them by default. Each function imports what it needs when called.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal

from ....derive.messages import Message, StepId

if TYPE_CHECKING:
    from ....derive.assignment.file import Assignment
    from ...language.messages import Language
    from ...reading import Roster
    from .exam import Exam

Form = Literal["pdf", "html", "text", "docx"]
Progress = Callable[[Sequence[Any]], Iterable[Any]]
Variants = Sequence[str] | None

# The last is written only for a roster.
FILE_NAMES = ("papers.pdf", "key.pdf", "handout.pdf", "answers.xlsx", "roster.csv")


def exam_files(
    assignment: "Assignment", language: "Language", roster: "Roster | None" = None, *, progress: Progress = iter
) -> dict[str, bytes]:
    """The contents of `FILE_NAMES`. `progress` may wrap the loop that lays out the papers."""
    from . import answer_key, blank_workbook, exam_paper, one_table

    exam = _exam(assignment, language, None, roster)
    contents = [
        exam_paper.document(exam, "pdf", progress),
        answer_key.document(exam, "pdf"),
        one_table.document(exam, "pdf"),
        blank_workbook.document(exam),
        *([roster_table(assignment, roster)] if roster else []),
    ]
    return dict(zip(FILE_NAMES, contents, strict=False))


def papers(
    assignment: "Assignment",
    language: "Language",
    roster: "Roster | None" = None,
    *,
    variants: Variants = None,
    form: Form = "pdf",
    progress: Progress = iter,
) -> bytes:
    """A paper for each variant, or for each student of the roster.

    Many are laid out in new processes, so a script needs its `__main__` guard.
    """
    from .exam_paper import document

    return document(_exam(assignment, language, variants, roster), form, progress)


def key(
    assignment: "Assignment", language: "Language", *, variants: Variants = None, form: Form | Literal["csv"] = "pdf"
) -> bytes:
    """The answers with their tolerances and points. As CSV it is a table that `grade` gives full marks."""
    from .answer_key import document, table

    exam = _exam(assignment, language, variants)
    return table(exam) if form == "csv" else document(exam, form)


def handout(assignment: "Assignment", language: "Language", *, variants: Variants = None, form: Form = "pdf") -> bytes:
    """The task once, and a table of the data that differ between the variants."""
    from .one_table import document

    return document(_exam(assignment, language, variants), form)


def workbook(
    assignment: "Assignment", language: "Language", roster: "Roster | None" = None, *, variants: Variants = None
) -> bytes:
    """A blank wide table as xlsx, with a row for each paper."""
    from .blank_workbook import document

    return document(_exam(assignment, language, variants, roster))


def roster_table(assignment: "Assignment", roster: "Roster", *, variants: Variants = None) -> bytes:
    """Who got which variant, as a CSV file for `grade --roster`."""
    from .seating import seated, seating_table

    return seating_table(seated(assignment, roster, variants or assignment.variants))


def moodle_xml(assignment: "Assignment", language: "Language", *, variants: Variants = None) -> bytes:
    """A Cloze question for each variant."""
    from .moodle import document

    return document(_exam(assignment, language, variants))


def giveaways(assignment: "Assignment", *, variants: Variants = None) -> list[str]:
    """Warnings of asked steps that are data of the task, so that no paper can keep them from the students."""
    from ....derive.solution import solve
    from .secrecy import stated_answers

    steps = (step.id for label in variants or assignment.variants for step in stated_answers(solve(assignment, label)))
    return [
        Message(
            "{file}: ask.{step}: the task has to state this value, so students can copy it",
            file=assignment.file,
            step=StepId(step),
        )
        for step in dict.fromkeys(steps)
    ]


def _exam(assignment: "Assignment", language: "Language", variants: Variants, roster: "Roster | None" = None) -> "Exam":
    from .exam import Exam

    return Exam(assignment, language, variants or assignment.variants, roster)
