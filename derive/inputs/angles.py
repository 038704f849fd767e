"""The ways that people write a phasor's angle, brought to one: `5∠-53.13°`."""

import re

from .patterns import regex
from .unit_names import is_unit

ANGLE_WORD = r"(?:кут(?:ом|и)?|уг(?:ол|лом|лы)|ъгъл(?:ът|а)?|angles?|arg(?:ument)?|аргумент(?:ом)?|[φϕψθ∠]|phi)"
# These may also say which of the three phases is meant.
PHASE_WORD = r"(?:фаз(?:а|ою|ой|и|ы)|phase)"
DEGREES = r"(?:°|(?:[еэ]л\.? ?)?град\w*\.?|deg\w*\.?)"
RADIANS = r"(?:rad\w*\.?|рад\w*\.?)"

_NUMBER = r"\d+(?:[.,]\d+)?"
J = "[jiјі]"
_OPENING = rf"(?:[∠<@]|/_|(?:exp|[eе]\^?) ?[({{]? ?[+-]? ?(?:{J} ?\*? ?)?) ?\(? ?[+-]? ?"
# A raised zero after an angle is a degree sign. Anywhere else it is a power.
_RAISED_ZERO = regex(rf"({_OPENING}(?<![eе])(?<![eе][+-]){_NUMBER})\^0(?!\d\b(?!['′]))", re.I)
_MINUTES = regex(
    rf"(\d+) ?{DEGREES} ?({_NUMBER}) ?(?:['′]|хв\w*\.?|мин\w*\.?|min\w*\.?)"
    rf"""(?: ?({_NUMBER}) ?(?:''|′′|"|сек\w*\.?|sec\w*\.?))?""",
    re.I,
)
_PART_OF_PI = regex(
    rf"({_OPENING})({_NUMBER})? ?\*? ?(?:π|pi\b) ?\*? ?({J})?(?: ?/ ?([1-9]\d*))?(?: ?{RADIANS})?",
    re.I,
)
_BEFORE_WORD = r"(?:(?:під|под|at|with|з|із|с|со|and|і|та|и) )?(?:an? )?"
_IN_WORDS = regex(
    rf"(?<=\d)(?P<unit>| ?[^\d\s,;(=]+?)(?!(?<=\d) [φϕψθ])(?:[,;] ?| ?\( ?| ){_BEFORE_WORD}"
    rf"(?:(?:(?:phase|фазов\w+|фазн\w+) )?{ANGLE_WORD}(?: [φϕψθ])?|cis"
    rf"|(?:{PHASE_WORD}|at)(?=[^=]*=?[^=]*(?:{DEGREES}|{RADIANS})))"
    r"(?: of)? ?[=:]? ?(?=\(?[+-]? ?[\dπ])",
    re.I,
)
_TRIGONOMETRIC = regex(
    rf" ?\*? ?[(\[] ?cos ?\(?(?P<angle>[+-]?{_NUMBER} ?°?)\)? ?(?P<sign>[+-]) ?{J} ?\*? ?sin ?\(?(?P=angle)\)? ?[)\]]",
    re.I,
)
# cp1251 has neither the angle sign nor the minus, and a spreadsheet saves each as a question mark.
_LOST_SIGNS = regex(rf"(?<=\d)([^\d?]*)\?(\??)(?=-?{_NUMBER}°)")
_LOST_MINUS = regex(r"(?<=\d) ?\? ?(?=j\d)")


def with_plain_angles(text: str) -> str:
    """`text` has plain signs and single spaces. Minutes, parts of π, words and cosines become degrees after `∠`."""
    text = _LOST_MINUS.sub("-", _LOST_SIGNS.sub(lambda lost: f"{lost[1]}∠{'-' * len(lost[2])}", text))
    text = _IN_WORDS.sub(_angle_sign, text)
    text = _MINUTES.sub(_with_minutes, _RAISED_ZERO.sub(r"\1°", text))
    text = _TRIGONOMETRIC.sub(_from_cosine, text)
    return _PART_OF_PI.sub(_from_pi, text)


def _angle_sign(words: re.Match[str]) -> str:
    """Only after a value, and not in working such as `2 cos φ = 1,6`."""
    return f"{words['unit']}∠" if not words["unit"] or is_unit(words["unit"]) else words[0]


def _with_minutes(angle: re.Match[str]) -> str:
    degrees, minutes, seconds = map(_float, angle.groups("0"))
    return f"{degrees + minutes / 60 + seconds / 3600:.6f}°" if minutes < 60 and seconds < 60 else angle[0]


def _from_cosine(form: re.Match[str]) -> str:
    is_negative = form["angle"].startswith("-") != (form["sign"] == "-")
    return f"∠{'-' * is_negative}{form['angle'].lstrip('+-')}"


def _from_pi(angle: re.Match[str]) -> str:
    opening, times, imaginary_unit, divisor = angle.groups("")
    return f"{opening}{180 * _float(times or '1') / _float(divisor or '1'):.6f}°{imaginary_unit}"


def _float(number: str) -> float:
    return float(number.replace(",", "."))
