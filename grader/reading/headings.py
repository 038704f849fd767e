"""What a heading or a label that names no quantity stands for: the student, the variant, the unit and so on."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files

from ...derive.assignment.variants_table import VARIANT_HEADING
from ...derive.inputs.patterns import regex
from ...derive.inputs.quantities import split_heading
from ...derive.inputs.tables import Line
from ...derive.inputs.unit_names import LOOK_ALIKES

NAME_ROLES = ("student", "first_name", "middle_name", "last_name")
PERSON_ROLES = (*NAME_ROLES, "email", "student_id", "login")

_ASIDE = regex(r"\s*(\(.*\)|\[.*\]|/\s*[\d.,]+)\W*$")
_POSSESSIVE = regex(r"^(your|ваш[аеі]?|вашият|вашето)\s+", re.IGNORECASE)


@lru_cache(maxsize=4096)
def role(text: str) -> str:
    """A key of headings.toml, "variant", or "" for any other text."""
    if len(text) > 80:
        return ""
    bare = _POSSESSIVE.sub("", _ASIDE.sub("", text)).strip(" *?")
    if VARIANT_HEADING.fullmatch(bare):
        return "variant"
    found = _roles().get(_folded(text)) or _roles().get(_folded(bare), "")
    if not found and "," in text and _roles().get(_folded(split_heading(text)[0])) == "value":
        return "value"
    return found


class Columns:
    """The columns of a header that have a role. Of two with one role, the first counts."""

    def __init__(self, header: Line) -> None:
        self.index: dict[str, int] = {}
        for index, heading in enumerate(header.cells):
            if found := role(heading):
                self.index.setdefault(found, index)
        if "student" in self.index and "last_name" in self.index and "first_name" not in self.index:
            self.index["first_name"] = self.index.pop("student")  # `Surname, Name`
        names = ["student"] if "student" in self.index else NAME_ROLES
        self._name_indices = [self.index[each] for each in names if each in self.index]

    def has(self, *roles: str) -> bool:
        return any(each in self.index for each in roles)

    def cell(self, line: Line, wanted: str) -> str:
        return line.cell(self.index.get(wanted))

    def person(self, line: Line) -> tuple[str, str, str]:
        """The name, the e-mail address and the id in a row, each "" where absent."""
        name = " ".join(" ".join([line.cell(index) for index in self._name_indices]).split())
        email, login = self.cell(line, "email"), self.cell(line, "login")
        if "@" in login:
            email, login = email or login, ""
        # A dash in place of an address or an id must not make one student of all who have none.
        return name, email if "@" in email else "", self.cell(line, "student_id").strip("-–—") or login.strip("-–—")


def _folded(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).lower().replace("ё", "е").translate(LOOK_ALIKES)
    return re.sub(r"[^\w#]|[_ʼ]", "", text)


@cache
def _roles() -> dict[str, str]:
    vocabulary = tomllib.loads(files(__package__).joinpath("headings.toml").read_text(encoding="utf-8"))
    return {_folded(heading): name for name, headings in vocabulary.items() for heading in headings}
