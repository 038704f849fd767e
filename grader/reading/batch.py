"""Everything that a class handed in, as submissions with a student and a variant each."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from ...derive.assignment.variants_table import variant_label
from ...derive.errors import InputError, listed
from ...derive.inputs.patterns import regex
from ...derive.inputs.tables import Table, read_tables
from .answers import read_answer
from .attempts import by_student
from .entries import Entry, Findings
from .file_owners import name_after_files
from .long_table import is_long_header, read_long_table
from .moodle import is_moodle_header, read_moodle_report
from .names import BASE_POWER, QuantityNames
from .roster import Roster, RosterEntry
from .sources import Upload, files_in
from .submission import Questionnaire, Submission
from .symbols import loose_form
from .wide_table import is_wide_header, read_wide_table, with_students_in_rows

ABSENTEES = "nothing was found from these students of the roster"
_HEADER_ROWS = 200
_VARIANT_SHORTHAND = regex(r"(?:[vVвВ][-. ]*)?0*(\d+)(?:-?(?:й|ий|ый|ой|ти|ми|ви|ри|st|nd|rd|th))?")


@dataclass
class Batch:
    """`submissions` holds every finished attempt, and `refusals` the files and rows that could not be used."""

    submissions: list[Submission] = field(default_factory=list)
    refusals: list[InputError] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_submissions(
    sources: Iterable[Path | Upload],
    questionnaire: Questionnaire,
    *,
    variant: str | None = None,
    roster: Roster | None = None,
) -> Batch:
    """Read files, folders, archives and uploads. One bad file or row never stops the others."""
    names = QuantityNames(questionnaire)
    findings = Findings()
    for file in files_in(sources):
        if isinstance(file, InputError):
            findings.refusals.append(file)
        else:
            _read_file(file, names, findings)
    name_after_files(findings.entries)
    register = _Register(questionnaire, variant, roster)
    submissions = []
    for entry in findings.entries:
        try:
            submissions.append(register.submission(entry))
        except InputError as error:
            if entry.answers or entry.variants or entry.is_own_file:
                findings.refusals.append(error)
            else:
                findings.warn(entry.file, entry.place, f"“{entry.name}” has no variant and no answers: not graded")
    if absent := register.absent():
        findings.warnings.append(f"{ABSENTEES}: {listed(absent)}")
    in_order = [attempt for attempts in by_student(submissions) for attempt in attempts]
    return Batch(in_order, findings.refusals, findings.warnings)


def _read_file(file: Upload, names: QuantityNames, findings: Findings) -> None:
    try:
        tables = read_tables(file.data, file.name)
    except InputError as error:
        findings.refusals.append(error)
        return
    results = [(table, _read_table(table, file.name, names)) for table in tables]
    unused = [table for table, found in results if not (found.entries or found.refusals or found.warnings)]
    if len(unused) == len(tables):
        asked = listed(question.id for question in names.questionnaire.asked)
        remedy = f"Check the assignment. It asks for a row or a column for each of: {asked}."
        findings.refusals.append(InputError("no answers were found", file=file.name, remedy=remedy))
        return
    for table in unused:
        findings.warn(file.name, f"sheet {table.sheet}", "no answers were found on this sheet")
    own_sheets = [entry for _, found in results for entry in found.entries if entry.is_own_file]
    # A workbook may keep the blank form, or a list of the quantities, beside the sheet that is filled in.
    is_filled = any(entry.answers for _, found in results for entry in found.entries)
    blank = {id(entry) for entry in own_sheets if is_filled and not entry.answers}
    for _, found in results:
        findings.entries += [entry for entry in found.entries if id(entry) not in blank]
        findings.refusals += found.refusals
        findings.warnings += found.warnings


def _read_table(table: Table, file: str, names: QuantityNames) -> Findings:
    table = with_students_in_rows(table, names)
    for line in table.lines[:_HEADER_ROWS]:
        if is_moodle_header(line):
            return read_moodle_report(table, line, file, names)
        if is_wide_header(line, names):
            return read_wide_table(table, line, file, names)
        if is_long_header(line):
            return read_long_table(table, line, file, names)
    return read_long_table(table, None, file, names)


class _Register:
    """Settles who handed an entry in and which variant they had."""

    def __init__(self, questionnaire: Questionnaire, variant: str | None, roster: Roster | None) -> None:
        self.variants = questionnaire.variants
        self.exact_labels = set(self.variants)
        self.loose_labels = {loose_form(label): label for label in self.variants if not label.isdigit()}
        self.chosen = {variant_label(variant): "the choice for the whole batch"} if variant else {}
        self.asks_base_power = any(question.id == BASE_POWER.id for question in questionnaire.asked)
        self.roster = roster
        self.present: set[RosterEntry] = set()

    def submission(self, entry: Entry) -> Submission:
        doubt = self._look_up(entry, self.roster) if self.roster else ""
        entry.warnings += [doubt] * bool(doubt)
        base_power = self._base_power(entry)
        return Submission(
            student=entry.name,
            variant=self._variant(entry, doubt),
            answers=entry.answers,
            source=f"{entry.file}, {entry.place}" if entry.place else entry.file,
            email=entry.email,
            student_id=entry.student_id,
            submitted_at=entry.submitted_at,
            base_power=base_power,
            warnings=entry.warnings,
        )

    def absent(self) -> list[str]:
        entries = self.roster.entries if self.roster else []
        return [entry.name or entry.email or entry.student_id for entry in entries if entry not in self.present]

    def _look_up(self, entry: Entry, roster: Roster) -> str:
        """Fill in what the roster knows of the student, or say why it can't."""
        found = roster.find(entry.name, entry.email, entry.student_id)
        if len(found) > 1:
            found = [each for each in found if each.variant in entry.variants] or found
        if len(found) != 1:
            return f"{len(found)} students of the roster fit this name" if found else "not in the roster"
        known = found[0]
        self.present.add(known)
        entry.name = known.name or entry.name
        entry.email = entry.email or known.email
        entry.student_id = entry.student_id or known.student_id
        entry.state_variant(known.variant, "the roster")
        return ""

    def _variant(self, entry: Entry, doubt: str) -> str:
        stated = {self._known(label): where for label, where in (self.chosen | entry.variants).items()}
        if not stated and len(self.variants) == 1:
            return self.variants[0]
        if not stated:
            cause = f"no variant is given for {entry.name}" + f" ({doubt})" * bool(doubt)
            remedy = "Add a variant column or a line such as `Variant 7`, or give a roster or --variant."
        elif len(stated) > 1:
            claims = " but ".join(f"{label} in {where}" for label, where in stated.items())
            cause, remedy = f"the variant of {entry.name} is {claims}", "Correct one of them."
        elif (label := next(iter(stated))) not in self.exact_labels:
            cause = f"{entry.name} has variant {label[:40]}, which the assignment lacks"
            remedy = f"Its variants are: {listed(self.variants)}."
        else:
            return label
        raise InputError(cause, file=entry.file, place=entry.place, remedy=remedy)

    def _known(self, label: str) -> str:
        if label in self.exact_labels:
            return label
        shorthand = _VARIANT_SHORTHAND.fullmatch(label)
        return self.loose_labels.get(loose_form(label), shorthand[1] if shorthand else label)

    def _base_power(self, entry: Entry) -> float | None:
        answer = entry.answers.get(BASE_POWER.id)
        if answer is None:
            return None
        if not self.asks_base_power:
            del entry.answers[BASE_POWER.id]
        reading = read_answer(answer, BASE_POWER)
        if isinstance(reading.value, float) and reading.value > 0:
            return reading.value
        if reading.status != "missing":
            entry.warnings.append(f"the base power “{answer.typed[:40]}” can't be read, so it was not used")
        return None
