"""What grading hands back: marks in words, gradebooks, feedback sheets and the class report."""

from typing import TYPE_CHECKING

from faultbook.lazy import on_first_use

if TYPE_CHECKING:
    from faultbook.grader.results.file_names import feedback_names as feedback_names
    from faultbook.grader.results.gradebook import gradebook_csv as gradebook_csv
    from faultbook.grader.results.gradebook import gradebook_moodle as gradebook_moodle
    from faultbook.grader.results.gradebook import unknown_to_moodle as unknown_to_moodle
    from faultbook.grader.results.marked_sheets import feedback_pdf as feedback_pdf
    from faultbook.grader.results.marked_sheets import feedback_pdfs as feedback_pdfs
    from faultbook.grader.results.marked_sheets import marked_html as marked_html
    from faultbook.grader.results.marked_sheets import marked_pdf as marked_pdf
    from faultbook.grader.results.marked_sheets import marks_fragment as marks_fragment
    from faultbook.grader.results.marked_sheets import results_css as results_css
    from faultbook.grader.results.records import grades_json as grades_json
    from faultbook.grader.results.report import report_fragment as report_fragment
    from faultbook.grader.results.report import report_html as report_html
    from faultbook.grader.results.report import report_pdf as report_pdf
    from faultbook.grader.results.statistics import commonest_mistakes as commonest_mistakes
    from faultbook.grader.results.statistics import concerns as concerns
    from faultbook.grader.results.statistics import histogram as histogram
    from faultbook.grader.results.statistics import step_rates as step_rates
    from faultbook.grader.results.statistics import summary as summary
    from faultbook.grader.results.terminal import marks_text as marks_text
    from faultbook.grader.results.words import concern_text as concern_text
    from faultbook.grader.results.words import flag_name as flag_name
    from faultbook.grader.results.words import mistake_advice as mistake_advice
    from faultbook.grader.results.words import mistake_name as mistake_name
    from faultbook.grader.results.words import reading_text as reading_text
    from faultbook.grader.results.words import verdict_name as verdict_name
    from faultbook.grader.results.workbook import gradebook_xlsx as gradebook_xlsx

_MODULES = {
    "file_names": ("feedback_names",),
    "gradebook": ("gradebook_csv", "gradebook_moodle", "unknown_to_moodle"),
    "marked_sheets": ("feedback_pdf", "feedback_pdfs", "marked_html", "marked_pdf", "marks_fragment", "results_css"),
    "records": ("grades_json",),
    "report": ("report_fragment", "report_html", "report_pdf"),
    "statistics": ("commonest_mistakes", "concerns", "histogram", "step_rates", "summary"),
    "terminal": ("marks_text",),
    "words": ("concern_text", "flag_name", "mistake_advice", "mistake_name", "reading_text", "verdict_name"),
    "workbook": ("gradebook_xlsx",),
}
__getattr__ = on_first_use(__name__, _MODULES)
