"""The work that is done in other processes. Each function takes plain data, and touches no file of the service."""

import io
import zipfile
from collections.abc import Iterable, Sequence
from functools import lru_cache

from faultbook.derive import exams
from faultbook.grader import exam_papers, results, sheets
from faultbook.grader.language import Language
from faultbook.grader.reading import Batch, Roster, Upload, read_submissions
from faultbook.grader.web.edition import Edition, handed_in
from faultbook.grader.web.storage.attempts import Attempt
from faultbook.grader.web.storage.courses import Copy, Rules
from faultbook.grader.web.storage.students import Student

PAPER_FILES = ("papers.pdf", "handout.pdf", "key.pdf", "answers.xlsx", "moodle.xml")
CLASS_FILES = ("feedback.zip", "feedback-without-solutions.zip", "report.pdf")
_edition = lru_cache(4)(Edition)


def prepared(copy: Copy, count: int | None, seed: int) -> Copy:
    """The assignment, with `count` new variants if any. Each variant is solved, so that no student meets its fault."""
    assignment = copy.assignment()
    if count:
        assignment = exams.generate(assignment, count, seed)
    errors, warnings = exams.check(assignment)
    if errors:
        raise errors[0]
    return Copy.of(assignment, (*warnings, *exam_papers.giveaways(assignment)))


def read_files(copy: Copy, uploads: Sequence[Upload], roster: Roster | None, variant: str | None) -> Batch:
    marker = _edition(copy).marker
    questionnaire = marker.questionnaire_of(variant) if variant else marker.questionnaire
    return read_submissions(uploads, questionnaire, variant=variant, roster=roster)


def paper_file(name: str, copy: Copy, code: str, roster: Roster | None) -> bytes:
    assignment, language = copy.assignment(), Language(code)
    match name:
        case "papers.pdf":
            return exam_papers.papers(assignment, language, roster)
        case "handout.pdf":
            return exam_papers.handout(assignment, language)
        case "key.pdf":
            return exam_papers.key(assignment, language)
        case "answers.xlsx":
            return exam_papers.workbook(assignment, language, roster)
    return exam_papers.moodle_xml(assignment, language)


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
