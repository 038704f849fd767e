"""The work that is done in other processes. Each function takes plain data, and touches no file of the service."""

import io
import zipfile
from collections.abc import Iterable, Sequence
from functools import lru_cache

from .. import results, sheets
from ..exams import papers
from ..exams.checking import check
from ..exams.variants import generate
from ..language.messages import Language
from ..reading import Batch, Roster, Upload, read_submissions
from .edition import Edition, handed_in
from .storage.attempts import Attempt
from .storage.courses import Copy, Rules
from .storage.students import Student

PAPER_FILES = ("papers.pdf", "handout.pdf", "key.pdf", "answers.xlsx", "moodle.xml")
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


def read_files(copy: Copy, uploads: Sequence[Upload], roster: Roster | None, variant: str | None) -> Batch:
    marker = _edition(copy).marker
    questionnaire = marker.questionnaire_of(variant) if variant else marker.questionnaire
    return read_submissions(uploads, questionnaire, variant=variant, roster=roster)


def paper_file(name: str, copy: Copy, code: str, roster: Roster | None) -> bytes:
    assignment, language = copy.assignment(), Language(code)
    match name:
        case "papers.pdf":
            return papers.papers(assignment, language, roster)
        case "handout.pdf":
            return papers.handout(assignment, language)
        case "key.pdf":
            return papers.key(assignment, language)
        case "answers.xlsx":
            return papers.workbook(assignment, language, roster)
    return papers.moodle_xml(assignment, language)


def class_file(name: str, copy: Copy, rules: Rules, students: Sequence[Student], attempts: Sequence[Attempt]) -> bytes:
    marked, language = handed_in(_edition(copy).rows(students, attempts, rules.counted)), Language(rules.language)
    if name == "report.pdf":
        return results.report_pdf(marked, language)
    # One at a time: `feedback_pdfs` would take every core from the students.
    pdfs = (results.feedback_pdf(each, language, name != "feedback.zip") for each in marked)
    return zipped(zip(results.feedback_names(marked), pdfs, strict=True))


def feedback_pdf(copy: Copy, code: str, student: Student, attempt: Attempt, hide_solution: bool) -> bytes:
    return results.feedback_pdf(_edition(copy).marked(student, attempt), Language(code), hide_solution)


def solution_pdf(copy: Copy, code: str, variant: str) -> bytes:
    return sheets.solution_pdf(_edition(copy).marker.solution(variant), code)


def zipped(files: Iterable[tuple[str, bytes]]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files:
            archive.writestr(name, data)
    return file.getvalue()
