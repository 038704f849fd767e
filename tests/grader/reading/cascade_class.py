"""The cascade assignment as its students meet it, and short ways to read what they send."""

import csv
from pathlib import Path

from faultbook.grader.reading import Upload, read_answer, read_submissions
from faultbook.grader.reading.submission import Question, Questionnaire

DATA = Path(__file__).parents[2] / "data"

CASCADE = Questionnaire(
    asked=[
        Question("I_b.1", "kA", ("Iб1", "Ib1")),
        Question("I_b.4", "kA", ("Iб4", "Ib4")),
        Question("x.G", "pu", ("xГ", "xG")),
        Question("x.T1", "pu", ("xТР1", "xТ1")),
        Question("x.W1", "pu", ("xЛ1", "xW1")),
        Question("x.T2", "pu", ("xТР2", "xТ2")),
        Question("x.W2", "pu", ("xЛ2", "xW2")),
        Question("x.T3", "pu", ("xТР3", "xТ3")),
        Question("x_sum.K", "pu", ("xΣК", "xΣ", "xрез", "xсум")),
        Question("E_sub.G", "pu", ("E″Г", "E″G", "E″")),
        Question("I_sub.K", "kA", ("I″К", "I″")),
        Question("I_sub.K.G", "kA", ("I″Г", "I″G")),
        Question("x_ext.K", "pu", ("xвн", "xext")),
        Question("x_cr.G", "pu", ("xкр", "xcr")),
        Question("I_inf.K", "kA", ("I∞К", "IустК", "I∞")),
        Question("I_inf.K.G", "kA", ("I∞Г", "IустГ", "I∞G")),
    ],
    other=[Question("I_b.2a", "kA", ("Iб2a",)), Question("U_b.4", "kV", ("Uб4",))],
    variants=[str(number) for number in range(1, 17)],
)
QUESTIONS = {question.id: question for question in (*CASCADE.other, *CASCADE.asked)}

with (DATA / "cases/cascade.expected.csv").open(encoding="utf-8") as stream:
    SOLUTION = {row["step"]: float(row["value"]) for row in csv.DictReader(stream) if row["variant"] == "7"}


def read(content, name="work.csv", **options):
    return read_submissions(
        [Upload(name, content.encode() if isinstance(content, str) else content)], CASCADE, **options
    )


def values(submission):
    """Each answer's value, or else why it has none."""
    readings = {step: read_answer(answer, QUESTIONS[step]) for step, answer in submission.answers.items()}
    return {
        step: each.value if each.status == "read" else each.reason or each.status for step, each in readings.items()
    }
