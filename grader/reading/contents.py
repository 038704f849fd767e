"""The work in one file: each of its tables goes to the reader for its kind."""

from collections.abc import Sequence
from contextlib import suppress

from ...derive.errors import InputError
from ...derive.inputs.documents import Document, read_document
from ...derive.inputs.quantities import parse_plain
from ...derive.inputs.tables import Table, read_tables
from ...derive.messages import Message, joined
from ..language.messages import LANGUAGES, Language
from .entries import Entry, Findings
from .headers import first_header
from .headings import Columns
from .hidden import as_shown
from .layout import blocks_of
from .long_table import read_long_table
from .moodle import is_moodle_header, read_moodle_report
from .names import QuantityNames
from .report import read_report
from .senders import is_online_text
from .sources import File
from .stamps import foreign_stamps
from .wide_header import is_wide_header
from .wide_table import read_wide_table

_MARKS_COLUMNS = ("typed", "read", "verdict", "points")


def read_contents(file: File, names: QuantityNames) -> Findings:
    try:
        document = read_document(file.data, file.name)
        tables = [document.as_table()] if document else read_tables(file.data, file.name)
        texts = [" ".join(line.cells) for table in tables for line in table.lines]
        texts += document.margins if document else []
        if document and _are_marks(texts):
            cause = Message("these are marks that Faultbook wrote, and not a student's work")
            raise InputError(cause, file=file.name, remedy=Message("Move the file out of the submissions."))
        notes = list(foreign_stamps(texts, names.questionnaire, file.name))
        findings = _read_document(document, names) if document else _read_sheets(tables, file.name, names)
    except InputError as error:
        return Findings(refusals=[error])
    for entry in findings.entries:
        entry.saved_at = file.saved_at
    for note in notes:
        findings.warn(file.name, "", note)
    return findings


def _are_marks(texts: Sequence[str]) -> bool:
    """Feedback has the right answers beside the student's, and would pass for a better attempt."""
    headings = [[Language(code)(f"marks.column.{name}") for name in _MARKS_COLUMNS] for code in LANGUAGES]
    return any(all(word in text for word in words) for words in headings for text in texts)


def _read_document(document: Document, names: QuantityNames) -> Findings:
    """One that holds the table of a class is read as a sheet is, and any other as a student's report."""
    if any(isinstance(part, Table) and _lists_students(part, names) for part in document.parts):
        return _read_sheets([document.as_table()], document.file, names)
    document.check_as_report()
    findings = read_report(document, names)
    if findings.entries or findings.refusals:
        return findings
    # A CSV file may have been pasted into it.
    text = "\n".join(part for part in document.parts if isinstance(part, str))
    with suppress(InputError):
        as_text = _read_sheets(read_tables(text.encode(), document.file), document.file, names)
        if any(parse_plain(entry.answers[step].typed) for entry in as_text.entries for step in entry.steps):
            return as_text
    # Online text may give the variant for a file beside it, or only say that the answers are there.
    return Findings(entries=findings.titles) if is_online_text(document.file) else _nothing_found(document.file, names)


def _lists_students(table: Table, names: QuantityNames) -> bool:
    header = first_header(table, names)
    return (
        header is not None
        and Columns(header).has("student", "last_name", "email", "student_id")
        and not any(names.asked(Columns(header).cell(line, "student")).step for line in table.lines)
    )


def _nothing_found(file: str, names: QuantityNames, unseen: Sequence[str] = ()) -> Findings:
    asked = names.listed_steps
    remedy = Message("Check the assignment. It asks for a row or a column for each of: {asked}.", asked=asked)
    cause = joined("; ", [Message("no answers were found"), *unseen])
    return Findings(refusals=[InputError(cause, file=file, remedy=remedy)])


def _read_sheets(tables: Sequence[Table], file: str, names: QuantityNames) -> Findings:
    findings = Findings()
    unseen: list[str] = []
    unused = []
    for table in tables:
        shown, notes = as_shown(table, names)
        unseen += [joined(": ", [table.sheet_place, note]) for note in notes]
        found = _read_sheet(shown, file, names)
        if not (found.entries or found.refusals or found.warnings):
            unused.append((table, found.titles))
        findings.extend(found)
    unseen += [Message("the sheet {name} is hidden, and was not read", name=name) for name in tables[0].hidden.sheets]
    if len(unused) == len(tables):
        return _nothing_found(file, names, unseen)
    title = _use_title_sheet(findings)
    for table, titles in unused:
        if title not in titles:
            findings.warn(file, table.sheet_place, Message("no answers were found on this sheet"))
    for note in unseen:
        findings.warn(file, "", note)
    return findings


def _read_sheet(table: Table, file: str, names: QuantityNames) -> Findings:
    found = Findings()
    for block in blocks_of(table, names) if table.lines else ():
        found.extend(_read_table(block, file, names))
    # Beside the table of a class, answers that name nobody are the key or an example.
    aside = [entry for entry in found.entries if entry.is_own_file and not (entry.is_signed or entry.possible_names)]
    if aside and len({entry.name for entry in found.entries if entry.answers and not entry.is_own_file}) > 1:
        found.entries = [entry for entry in found.entries if entry not in aside]
        found.warn(file, aside[0].place, Message("the answers beside the table name no student: not graded"))
    return found


def _read_table(table: Table, file: str, names: QuantityNames) -> Findings:
    header = first_header(table, names)
    if header and is_moodle_header(header):
        return read_moodle_report(table, header, file, names)
    if header and is_wide_header(header, names):
        return read_wide_table(table, header, file, names)
    return read_long_table(table, file, names)


def _use_title_sheet(findings: Findings) -> Entry | None:
    """A workbook may keep its title page, or the blank form, beside the sheet that is filled in."""
    filled = [entry for entry in findings.entries if entry.answers]
    if not filled:
        return None
    blank = [entry for entry in findings.entries if not entry.answers]
    # The empty rows of a class are students who sent nothing, but a lone one was prepared for this student.
    if len(blank) > 1 or not all(entry.is_own_file and not entry.is_signed for entry in filled):
        blank = [entry for entry in blank if entry.is_own_file]
    titles = findings.titles + blank
    findings.entries = [entry for entry in findings.entries if entry not in blank]
    titles = [title for title in titles if title.is_signed or len(title.variants) == 1 or title.possible_names]
    title = max(titles, key=lambda title: (title.is_signed, len(title.variants) == 1), default=None)
    if (
        not title
        or len({each.name for each in titles if each.name}) > 1
        or not all(entry.is_own_file for entry in filled)
    ):
        return None
    for entry in filled:
        if not entry.is_signed and (title.is_signed or title.variants):
            entry.sign_as(title)
        if len(title.variants) == 1:
            entry.variants = entry.variants or dict(title.variants)
        entry.answers = title.answers | entry.answers  # the base power
    return title if title.is_signed or title.variants else None
