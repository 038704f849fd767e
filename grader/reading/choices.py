"""An answer in words, or a letter of a multiple choice, as the option that it names."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache

from ...derive.errors import UnreadableError
from ...derive.inputs.patterns import regex
from ...derive.inputs.unit_names import LOOK_ALIKES

Options = Mapping[str, Sequence[str]]

# Papers print Latin letters. В and С are taken by their look; Б, Г and Д by their place or their sound.
_LETTERS = str.maketrans("АБВСГД", "ABBCDD")
_LETTER = regex(r"(?:[^\W\d]{4,}\s*[:=–—-]?\s*)?[\W_]*([^\W\d])(?:[\W_]*|[).]\s*[-−+]?\d.*)", re.DOTALL)
_NEGATION = regex(
    r"н[еe]\w*|he|ні|ни|нито|без|няма|ніколи|никога|никогда|хибно|ложно|≠|"
    r"no|not|non|never|neither|nor|without|cannot|false|un\w{4,}|(?:is|are|was|do|does|did|wo|ca|could|would)nt"
)


def listed_option(typed: str, options: Options) -> str:
    """The option that the whole answer spells out, or ""."""
    for fold in (_plain, _joined):
        if text := fold(typed):
            found = {key for key, phrases in options.items() if any(fold(each) == text for each in (key, *phrases))}
            if len(found) == 1 and not _are_letters(options):
                return found.pop()
    return ""


def named_option(typed: str, options: Options) -> str:
    """The one option that the answer names among other words."""
    if _are_letters(options):
        letter = _LETTER.fullmatch(unicodedata.normalize("NFKC", typed).strip())
        if letter and (key := letter[1].upper().translate(_LETTERS)) in options and not _is_negated(_words(typed)):
            return key
        raise UnreadableError("unknown_letter", options=", ".join(options))
    words = _words(typed)
    spans = [(span, key) for key, phrases in options.items() for each in phrases for span in _spans(each, words)]
    # `не проходить` holds `проходить`, and only the longer of the two is meant.
    spans = [(span, key) for span, key in spans if not any(span < other for other, _ in spans)]
    keys = {key for _, key in spans}
    if len(keys) != 1:
        raise UnreadableError("several_values" if keys else "unknown_option")
    if _is_negated([word for at, word in enumerate(words) if all(at not in span for span, _ in spans)]):
        raise UnreadableError("negated")
    return keys.pop()


def _are_letters(options: Options) -> bool:
    return all(len(key) == 1 and "A" <= key <= "Z" for key in options)


def _is_negated(words: Sequence[str]) -> bool:
    return any(map(_NEGATION.fullmatch, words))


def _spans(phrase: str, words: Sequence[str]) -> list[set[int]]:
    wanted = [word.translate(LOOK_ALIKES) for word in _words(phrase)]
    given = [word.translate(LOOK_ALIKES) for word in words]
    starts = (start for start in range(len(given)) if wanted and given[start : start + len(wanted)] == wanted)
    return [set(range(start, start + len(wanted))) for start in starts]


def _plain(text: str) -> str:
    return text.strip().lower()


@lru_cache(maxsize=4096)
def _joined(text: str) -> str:
    return "".join(_words(text)).translate(LOOK_ALIKES)


@lru_cache(maxsize=4096)
def _words(text: str) -> tuple[str, ...]:
    """The words, and the signs of comparison, which tell `x > x_cr` from `x < x_cr`."""
    text = re.sub("['’ʼ`]", "", unicodedata.normalize("NFKC", text).lower().replace("ё", "е"))
    return tuple(re.findall(r"[^\W_]+|[<>≤≥≠]", text))
