"""As much of Moodle as the tests need: it imports Cloze questions, marks them and writes the Responses report."""

import csv
import io
import re
from dataclasses import dataclass
from html import unescape
from xml.etree import ElementTree

_GAP = re.compile(r"\{(\d*):(NUMERICAL|MULTICHOICE|SHORTANSWER|NM|MC|SA):(.+?)(?<!\\)\}", re.DOTALL)
_NUMBER = r"-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
# The headings, the state of a finished attempt, and the word for a part.
_WORDS = {
    "en": ("Last name,First name,Email address,Status,Question 1,Response 1", "Finished", "part"),
    "uk": ("Прізвище,Ім'я,Електронна пошта,Стан,Питання 1,Відповідь 1", "Завершено", "частина"),
    "ru": ("Фамилия,Имя,Адрес электронной почты,Состояние,Вопрос 1,Ответ 1", "Завершены", "часть"),
    "bg": ("Фамилия,Име,Имейл адрес,Състояние,Въпрос 1,Отговор 1", "Завършен", "част"),
}


@dataclass
class Gap:
    weight: int
    kind: str
    alternatives: list

    @property
    def right(self):
        return [each[1:] for each in self.alternatives if each.startswith("=")]

    @property
    def ranges(self):
        return [tuple(map(float, re.fullmatch(f"({_NUMBER}):({_NUMBER})", each).groups())) for each in self.right]

    def accepts(self, typed):
        if self.kind == "MULTICHOICE":
            return typed in self.right
        return any(abs(float(typed) - value) <= tolerance for value, tolerance in self.ranges)

    def summary(self):
        menu = "; ".join(each.removeprefix("=") for each in self.alternatives)
        return f"{{{menu}}}" if self.kind == "MULTICHOICE" else "_____"


class Question:
    def __init__(self, element):
        self.element = element
        self.name = element.findtext("name/text")
        self.html = element.findtext("questiontext/text")
        self.gaps = [
            Gap(int(weight), kind, unescape(rest).split("~")) for weight, kind, rest in _GAP.findall(self.html)
        ]
        assert all(gap.right for gap in self.gaps), "the import fails without a right answer for each gap"

    def right_response(self):
        return [gap.right[0].partition(":")[0] for gap in self.gaps]

    def mark(self, response):
        return sum(gap.weight for gap, typed in zip(self.gaps, response, strict=True) if gap.accepts(typed))

    def summary(self):
        """The plain text of the report: pictures as their `alt`, italics between underscores, bold in capitals."""
        text = re.sub(r"[\n\t]+", " ", _GAP.sub("\0", self.html))
        text = re.sub(r"<(h\d|b|strong|th)\b[^>]*>(.*?)</\1>", lambda bold: f"\n{bold[2].upper()}\n", text)
        text = re.sub(r'<img [^>]*alt="([^"]*)"[^>]*>', r"[\1]", re.sub("</?i>", "_", text))
        text = unescape(re.sub("<[^>]*>", "", re.sub(r"<(p|br|tr|/td)\b[^>]*> *", "\n", text)))
        summaries = (gap.summary() for gap in self.gaps)
        return re.sub("\0", lambda _: next(summaries), text).strip()


def imported(xml):
    return [Question(each) for each in ElementTree.fromstring(xml) if each.get("type") == "cloze"]


def responses_report(attempts, code, with_text=True):
    """`attempts` are a question and a response for each student."""
    header, finished, part = _WORDS[code]
    rows = [header.split(",")]
    for number, (question, response) in enumerate(attempts, 1):
        parts = "; ".join(f"{part} {at}: {typed}" for at, typed in enumerate(response, 1)).strip()
        rows.append([f"{number:02}", "Student", f"student{number:02}@example.org", finished, question.summary(), parts])
    csv.writer(file := io.StringIO(), lineterminator="\n").writerows(
        row if with_text else row[:4] + row[5:] for row in rows
    )
    return file.getvalue().encode("utf-8-sig")
