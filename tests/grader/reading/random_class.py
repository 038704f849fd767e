"""A class's answers to the cascade, written out in the ordinary ways that chance picks."""

import csv
from collections import defaultdict
from typing import NamedTuple

from faultbook.grader.reading import Upload
from tests.derive.inputs.saved_files import ods, text, xlsx, zipped
from tests.grader.reading.cascade_class import CASCADE, DATA, QUESTIONS

PEOPLE = [
    "Вигаданий Марко",
    "Вигаданий Остап",
    "Уявна Леся",
    "Зразок Мар'яна",
    "Зразок І. П.",
    "Зразок П. І.",
    "Примеров Иван Иванович",
    "Измислева Цветана",
    "Madeup Ann",
    "Fictive Bob",
]
WORDS = [
    {"student": "Student", "variant": "Variant", "quantity": "Quantity", "value": "Value", "unit": "Unit", "id": "ID"},
    {"student": "ПІБ", "variant": "Варіант", "quantity": "Величина", "value": "Значення", "unit": "Од.", "id": "Шифр"},
    {"student": "ФИО", "variant": "Вариант", "quantity": "Параметр", "value": "Ответ", "unit": "Ед. изм.", "id": "ID"},
    {
        "student": "Студент",
        "variant": "Вар.",
        "quantity": "Означение",
        "value": "Стойност",
        "unit": "Мярка",
        "id": "ФН",
    },
]
UNITS = {"kA": {"kA": 1, "кА": 1, "A": 1000, "А": 1000}, "pu": {"pu": 1, "в.о.": 1, "о.е.": 1, "%": 100}}

RIGHT = defaultdict(dict)
with (DATA / "cases/cascade.expected.csv").open(encoding="utf-8") as stream:
    for each in csv.DictReader(stream):
        RIGHT[each["variant"]][each["step"]] = float(each["value"])


def spellings(name):
    surname, _, rest = name.partition(" ")
    return [name, name.upper(), f"{rest} {surname}"]


# The student whom each spelling stands for.
NAMES = {spelling: name for name in PEOPLE for spelling in spellings(name)}


class Student(NamedTuple):
    name: str
    number: int
    variant: str
    answers: dict


def random_class(chance):
    """Most answers are right, some are half as much again, and some are left out."""

    def answers(variant):
        factors = [1, *chance.choices([1, 1.5, 0], [8, 1, 1], k=len(CASCADE.asked) - 2), 1]
        pairs = zip(CASCADE.asked, factors, strict=True)
        return {each.id: float(f"{RIGHT[variant][each.id] * factor:.4g}") or "" for each, factor in pairs}

    names = chance.sample(PEOPLE, chance.randint(2, 5))
    variants = chance.choices(["2", "7", "12"], k=len(names))
    return [Student(name, 1200 + at, variants[at], answers(variants[at])) for at, name in enumerate(names)]


class Hand:
    """The habits of one writer."""

    def __init__(self, chance):
        self.chance = chance
        self.words = chance.choice(WORDS)
        self.decimal_sign = chance.choice(".,")
        self.steps = [question.id for question in CASCADE.asked]
        if chance.random() < 0.5:
            chance.shuffle(self.steps)
        self.units = {step: chance.choice(list(UNITS[QUESTIONS[step].unit])) for step in self.steps}
        uses_ids = chance.random() < 0.3
        self.symbols = {step: step if uses_ids else QUESTIONS[step].spellings[0] for step in self.steps}

    def name(self, student):
        return self.chance.choice(spellings(student.name))

    def number(self, student, step):
        value = student.answers[step]
        factor = UNITS[QUESTIONS[step].unit][self.units[step]]
        return value and f"{value * factor:.10g}".replace(".", self.decimal_sign)

    def with_unit(self, student, step):
        return (number := self.number(student, step)) and f"{number} {self.units[step]}"

    def saved(self, rows):
        """As a workbook, or as text with any separator in any encoding that has the signs."""
        form = self.chance.choice([xlsx, ods, ",", ";", "\t"])
        if callable(form):
            return form([[_as_cell(cell) for cell in row] for row in rows])
        return self.encoded(text(rows, form))

    def encoded(self, content):
        content = content.replace("\n", self.chance.choice(["\n", "\r\n"]))
        try:
            return content.encode(self.chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1251", "cp1251"]))
        except UnicodeEncodeError:
            return content.encode()


def _as_cell(cell):
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return cell


def written(students, chance):
    """The files, and a roster or None."""
    students = chance.sample(students, len(students))
    roster = text([["student", "id"], *([each.name, f"{each.number:06}"] for each in students)]).encode()
    layout = chance.choice([_wide, _wide, _long_with_students, _turned, _own_files, _own_files, _own_files])
    return layout(students, Hand(chance)), chance.choice([roster, None])


def _wide(students, hand):
    """In one block or two, with the units in the cells, in the headings or under them."""
    place = hand.chance.choice(["cell", "heading", "row"])
    cut = hand.chance.choice([0, 7])
    has_ids = hand.chance.random() < 0.5
    rows = [["Коротке замикання, 2026"], []] * hand.chance.randint(0, 1)
    for steps in filter(None, (hand.steps[:cut], hand.steps[cut:])):
        people = [hand.words["student"], hand.words["variant"], *[hand.words["id"]] * has_ids]
        form = hand.chance.choice(["{}, {}", "{} [{}]", "{} ({})"]) if place == "heading" else "{}"
        rows.append([*people, *(form.format(hand.symbols[step], hand.units[step]) for step in steps)])
        rows += [[*[""] * len(people), *(hand.units[step] for step in steps)]] * (place == "row")
        cell = hand.with_unit if place == "cell" else hand.number
        for each in students:
            who = [hand.name(each), each.variant, *[str(each.number)] * has_ids]
            rows.append([*who, *(cell(each, step) for step in steps)])
        rows.append([])
    return [Upload("class", hand.saved(rows))]


def _long_with_students(students, hand):
    roles = ["student", "variant", "quantity", "value", "unit"]
    rows = [
        [each.name, each.variant, hand.symbols[step], hand.number(each, step), hand.units[step]]
        for each in students
        for step in hand.steps
    ]
    order = hand.chance.sample(range(len(roles)), len(roles))
    table = [[hand.words[role] for role in roles], *hand.chance.sample(rows, len(rows))]
    return [Upload("class", hand.saved([[row[at] for at in order] for row in table]))]


def _turned(students, hand):
    rows = [
        [hand.words["quantity"], *map(hand.name, students)],
        [hand.words["variant"], *(each.variant for each in students)],
    ]
    rows += [[hand.symbols[step], *(hand.with_unit(each, step) for each in students)] for step in hand.steps]
    return [Upload("class", hand.saved(rows))]


def _own_files(students, hand):
    """Each student writes in their own way, in one file or two. A title page, a folder or the site names them."""
    chance = hand.chance
    naming = chance.choice(["title", "folder", "moodle"])
    files = {}
    for student in students:
        own, cut = Hand(chance), chance.choice([0, 0, 8])
        name = own.name(student)
        title = [[own.words["student"], name]] * (naming == "title" or chance.random() < 0.3)
        title += [[own.words["variant"], student.variant]]
        folder = {
            "title": f"{student.number}-",
            "folder": f"{name}/",
            "moodle": f"{name}_{student.number}_assignsubmission_file/",
        }[naming]
        for part, steps in enumerate(filter(None, (own.steps[:cut], own.steps[cut:]))):
            write = chance.choice([_notebook, _notebook, _long, _side_by_side, _cell_a_line])
            files[f"{folder}lab{part}.dat"] = write(student, steps, title, own)
    return [Upload("all.zip", zipped(files))] if naming != "title" else [Upload(*each) for each in files.items()]


def _notebook(student, steps, title, hand):
    form = hand.chance.choice(
        ["{1} = {2}", "{0}. {1} = {2};", "{1} = {2}\t(1.{0})", "{0}) {1}: {2}", "2.{0} {1} ≈ {2}"]
    )
    lines = [f"{label}: {value}" for label, value in title]
    answered = [step for step in steps if student.answers[step]]
    lines += [form.format(at, hand.symbols[step], hand.with_unit(student, step)) for at, step in enumerate(answered, 1)]
    return hand.encoded("\n".join(lines))


def _rows(student, steps, hand):
    header = [hand.words[role] for role in ("quantity", "value", "unit")]
    return [header, *([hand.symbols[step], hand.number(student, step), hand.units[step]] for step in steps)]


def _long(student, steps, title, hand):
    return hand.saved([*title, *_rows(student, steps, hand)[hand.chance.randint(0, 1) :]])


def _side_by_side(student, steps, title, hand):
    left, right = _rows(student, steps[::2], hand), _rows(student, steps[1::2], hand)
    gutter = [""] * hand.chance.randint(0, 1)
    return hand.saved([*title, *([*one, *gutter, *other] for one, other in zip(left, right, strict=True))])


def _cell_a_line(student, steps, title, hand):
    return hand.encoded("\n".join(cell for row in [*title, *_rows(student, steps, hand)] for cell in row))
