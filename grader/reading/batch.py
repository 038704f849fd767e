"""Everything that a class handed in, as submissions with a student and a variant each."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...derive.assignment.variants_table import variant_label
from ...derive.errors import InputError
from ...derive.inputs.patterns import regex
from ...derive.messages import Message, joined, listed
from .answers import read_answer
from .attempts import Piece, attempts_of
from .contents import read_contents
from .entries import Entry, Findings
from .names import BASE_POWER, QuantityNames
from .naming import Person, Share
from .owners import owners_of
from .roster import Roster
from .sources import Upload, files_in
from .submission import Questionnaire, Submission
from .symbols import loose_form

ABSENTEES = Message("nothing was found from these students of the roster")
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
        findings.extend(Findings(refusals=[file]) if isinstance(file, InputError) else read_contents(file, names))
    variants = _Variants(questionnaire, variant)
    for entry in findings.entries:
        entry.variants = variants.as_known(entry.variants)
    questions = {question.id: question for question in questionnaire.asked}
    owners = owners_of(findings.entries, roster, questions)
    submissions = []
    for number, person in enumerate(owners.people):
        pieces = []
        for share in person.shares:
            entry = share.entry
            try:
                submission = _submission(person, number, share, variants.of(share, person), BASE_POWER.id in questions)
                pieces.append(Piece(entry, submission))
            except InputError as error:
                if entry.answers or entry.variants or entry.is_own_file:
                    findings.refusals.append(error)
                elif len(person.shares) == 1:
                    findings.warn(
                        entry.file,
                        entry.place,
                        Message("“{name}” has no variant and no answers: not graded", name=person.name),
                    )
        submissions += attempts_of(pieces, questions) if pieces else []
    findings.warnings += owners.warnings
    if absent := [student.known_as for student in owners.absent]:
        findings.warnings.append(joined(": ", [ABSENTEES, listed(absent)]))
    return Batch(submissions, findings.refusals, findings.warnings)


def _submission(person: Person, number: int, share: Share, variant: str, asks_base_power: bool) -> Submission:
    entry = share.entry
    submission = Submission(
        student=person.name,
        variant=variant,
        answers=dict(entry.answers),
        source=entry.source,
        email=person.email,
        student_id=person.student_id,
        submitted_at=entry.submitted_at,
        warnings=[*entry.warnings, *share.warnings, *person.warnings, *[person.doubt] * bool(person.doubt)],
        person=number,
        roster_rows=person.roster_rows,
        coauthors=share.coauthors,
        file=entry.file,
        site_share=entry.site_share,
        participant=person.participant,
    )
    if BASE_POWER.id in entry.answers:
        submission.base_power = _base_power(entry, submission.warnings)
        if not asks_base_power:
            del submission.answers[BASE_POWER.id]
    return submission


def _base_power(entry: Entry, warnings: list[str]) -> float | None:
    """It earns no points here, so one that is stated in MW is taken as it was meant."""
    answer = entry.answers[BASE_POWER.id]
    readings = [read_answer(answer, replace(BASE_POWER, unit=unit)) for unit in ("MVA", "MW")]
    for reading in readings:
        if isinstance(reading.value, float) and reading.value > 0:
            return reading.value
    if readings[0].status != "missing":
        warnings.append(Message("the base power “{typed}” can't be read, so it was not used", typed=answer.typed[:40]))
    return None


class _Variants:
    """Settles which variant a piece of work is of."""

    def __init__(self, questionnaire: Questionnaire, variant: str | None) -> None:
        self.variants = questionnaire.variants
        self.exact_labels = set(self.variants)
        self.loose_labels = {loose_form(label): label for label in self.variants if not label.isdigit()}
        where = Message("the choice for the whole batch")
        self.chosen = self.as_known({variant_label(variant): where}) if variant else {}

    def as_known(self, stated: dict[str, str]) -> dict[str, str]:
        """With each label as the assignment spells it."""
        return stated if stated.keys() <= self.exact_labels else {self._known(each): stated[each] for each in stated}

    def of(self, share: Share, person: Person) -> str:
        entry = share.entry
        stated = self.chosen | entry.variants
        # The authors of a joint report have worked the variant of one of them.
        own = self._known(person.roster_variant) if person.roster_variant else ""
        if own and stated.keys().isdisjoint((own, *map(self._known, share.coauthors_variants))):
            stated[own] = Message("the roster")
        if not stated:  # A part may leave it to the others.
            others = {label: other.entry.source for other in person.shares for label in other.entry.variants}
            stated = others if len(others) == 1 else {}
        if not stated and len(self.variants) == 1:
            return self.variants[0]
        if not stated:
            cause = Message("no variant is given for {name}", name=person.name)
            if person.doubt:
                cause = Message("{cause} ({doubt})", cause=cause, doubt=person.doubt)
            remedy = Message("Add a variant column or a line such as `Variant 7`, or give a roster or --variant.")
            if entry.is_quiz_attempt:
                remedy = Message(
                    "In Moodle, tick “question text” and download the report again, or give a roster or --variant."
                )
        elif len(stated) > 1:
            claims, *rivals = (Message("{label} in {where}", label=each, where=stated[each]) for each in stated)
            for rival in rivals:
                claims = Message("{first} but {second}", first=claims, second=rival)
            cause = Message("the variant of {name} is {claims}", name=person.name, claims=claims)
            remedy = Message("Correct one of them.")
        elif (label := next(iter(stated))) not in self.exact_labels:
            cause = Message(
                "{name} has variant {label}, which the assignment lacks", name=person.name, label=label[:40]
            )
            remedy = Message("Its variants are: {variants}.", variants=listed(self.variants))
        else:
            return label
        cause = joined("; ", [cause, *share.warnings])
        raise InputError(cause, file=entry.file, place=entry.place, remedy=remedy)

    def _known(self, label: str) -> str:
        if label in self.exact_labels:
            return label
        shorthand = _VARIANT_SHORTHAND.fullmatch(label)
        return self.loose_labels.get(loose_form(label), shorthand[1] if shorthand else label)
