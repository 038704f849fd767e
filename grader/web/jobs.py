"""The work that is done in other processes. Each function takes plain data, and touches no file of the service."""

import io
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Literal

from ...derive.errors import InputError, MissingLibraryError
from ...derive.messages import Message
from ...derive.solution import solve
from .. import results, sheets
from ..exams import papers
from ..exams.checking import check
from ..exams.variants import VARIANTS_FILE, generate, with_table_named
from ..language.messages import Language
from ..reading import Batch, Roster, Upload, read_submissions
from .edition import Edition
from .grades import decide_all, handed_in
from .more_variants import joined_tables
from .storage.attempts import Attempt
from .storage.courses import Copy, Rules
from .storage.students import Student
from .workers import progress

PAPER_FILES = ("papers.pdf", "papers.docx", "handout.pdf", "key.pdf", "answers.xlsx", "moodle.xml")
CLASS_FILES = ("feedback.zip", "feedback-without-solutions.zip", "report.pdf")
_edition = lru_cache(4)(Edition)


def prepared(copy: Copy, count: int | None, seed: int) -> Copy:
    """The assignment, with `count` new variants if any. Each variant is solved, so that no student meets its fault."""
    assignment = copy.assignment()
    if count:
        assignment = generate(assignment, count, seed)
    errors, warnings = check(assignment)
    if errors:
        raise errors[0]
    return Copy.of(assignment, (*warnings, *papers.giveaways(assignment)))


def extended(copy: Copy, count: int, seed: int) -> Copy:
    """The assignment with `count` more variants, each solved. Those that it has stay as they are."""
    old = copy.assignment()
    longer = replace(
        copy, text=with_table_named(old, VARIANTS_FILE), table_data=joined_tables(old, generate(old, count, seed))
    )
    assignment = longer.assignment()
    # A comma in an old number could be read anew, beside new numbers that have a point.
    if (
        old.table
        and assignment.table
        and any(assignment.table.rows[label].cells != row.cells for label, row in old.table.rows.items())
    ):
        cause = Message("variants can't be added to this table without changing how its numbers are read")
        raise InputError(cause, file=old.table_file)
    for label in assignment.variants[-count:]:
        solve(assignment, label)
    return longer


def read_files(copy: Copy, uploads: Sequence[Upload], roster: Roster | None, variant: str | None) -> Batch:
    marker = _edition(copy).marker
    questionnaire = marker.questionnaire_of(variant) if variant else marker.questionnaire
    return read_submissions(uploads, questionnaire, variant=variant, roster=roster)


def paper_file(name: str, copy: Copy, code: str, roster: Roster | None) -> bytes:
    assignment, language = copy.assignment(), Language(code)
    match name:
        case "papers.pdf":
            return _printed(lambda form: papers.papers(assignment, language, roster, form=form, progress=progress))
        case "papers.docx":
            return papers.papers(assignment, language, roster, form="docx", progress=progress)
        case "handout.pdf":
            return _printed(lambda form: papers.handout(assignment, language, form=form))
        case "key.pdf":
            return _printed(lambda form: papers.key(assignment, language, form=form))
        case "answers.xlsx":
            return papers.workbook(assignment, language, roster)
    return papers.moodle_xml(assignment, language)


def class_file(name: str, copy: Copy, rules: Rules, students: Sequence[Student], attempts: Sequence[Attempt]) -> bytes:
    in_turn = students if name != "report.pdf" else progress(students)
    marked, language = (
        handed_in(decide_all(rules, in_turn, attempts, {}, _edition(copy).marked)),
        Language(rules.language),
    )
    if name == "report.pdf":
        return _either(results.report_pdf, results.report_html, marked, language)
    # One at a time: `feedback_pdfs` would take every core from the students.
    pdfs = (
        _either(results.feedback_pdf, results.feedback_html, each, language, name != "feedback.zip")
        for each in progress(marked)
    )
    return zipped(zip(results.feedback_names(marked), pdfs, strict=True))


def feedback_pdf(copy: Copy, code: str, student: Student, attempt: Attempt, hide_solution: bool) -> bytes:
    return _either(
        results.feedback_pdf,
        results.feedback_html,
        _edition(copy).marked(student, attempt),
        Language(code),
        hide_solution,
    )


def solution_pdf(copy: Copy, code: str, variant: str) -> bytes:
    return _either(sheets.solution_pdf, sheets.solution_html, _edition(copy).marker.solution(variant), code)


def _printed(document: Callable[[Literal["pdf", "html"]], bytes]) -> bytes:
    """As a PDF, or as HTML where nothing here can make one."""
    try:
        return document("pdf")
    except MissingLibraryError:
        return document("html")


def _either(pdf: Callable[..., bytes], html: Callable[..., str], *arguments: object) -> bytes:
    return _printed(lambda form: pdf(*arguments) if form == "pdf" else html(*arguments).encode())


def true_name(name: str, data: bytes) -> str:
    return f"{name.removesuffix('.pdf')}.html" if name.endswith(".pdf") and not data.startswith(b"%PDF") else name


def zipped(files: Iterable[tuple[str, bytes]]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files:
            archive.writestr(true_name(name, data), data)
    return file.getvalue()
