"""What grading hands back: marks in words, gradebooks, feedback sheets and the class report."""

from typing import TYPE_CHECKING

from .. import on_first_use

if TYPE_CHECKING:
    from .file_names import feedback_names as feedback_names
    from .gradebook import gradebook_csv as gradebook_csv
    from .gradebook import gradebook_moodle as gradebook_moodle
    from .gradebook import unknown_to_moodle as unknown_to_moodle
    from .in_word import marked_docx as marked_docx
    from .marked_sheets import feedback_html as feedback_html
    from .marked_sheets import feedback_pdf as feedback_pdf
    from .marked_sheets import feedback_pdfs as feedback_pdfs
    from .marked_sheets import marked_html as marked_html
    from .marked_sheets import marked_pdf as marked_pdf
    from .marked_sheets import marks_fragment as marks_fragment
    from .marked_sheets import results_css as results_css
    from .records import grades_json as grades_json
    from .report import report_fragment as report_fragment
    from .report import report_html as report_html
    from .report import report_pdf as report_pdf
    from .statistics import commonest_mistakes as commonest_mistakes
    from .statistics import concerns as concerns
    from .statistics import histogram as histogram
    from .statistics import step_rates as step_rates
    from .statistics import summary as summary
    from .terminal import marks_text as marks_text
    from .words import concern_text as concern_text
    from .words import flag_name as flag_name
    from .words import mistake_advice as mistake_advice
    from .words import mistake_name as mistake_name
    from .words import reading_text as reading_text
    from .words import verdict_name as verdict_name
    from .workbook import gradebook_xlsx as gradebook_xlsx

_MODULES = {
    "file_names": ("feedback_names",),
    "gradebook": ("gradebook_csv", "gradebook_moodle", "unknown_to_moodle"),
    "in_word": ("marked_docx",),
    "marked_sheets": (
        "feedback_html",
        "feedback_pdf",
        "feedback_pdfs",
        "marked_html",
        "marked_pdf",
        "marks_fragment",
        "results_css",
    ),
    "records": ("grades_json",),
    "report": ("report_fragment", "report_html", "report_pdf"),
    "statistics": ("commonest_mistakes", "concerns", "histogram", "step_rates", "summary"),
    "terminal": ("marks_text",),
    "words": ("concern_text", "flag_name", "mistake_advice", "mistake_name", "reading_text", "verdict_name"),
    "workbook": ("gradebook_xlsx",),
}
__getattr__ = on_first_use(__name__, _MODULES)
