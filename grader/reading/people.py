"""People's names: what looks like one, and how alike two spellings are."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from enum import IntEnum
from functools import cached_property, lru_cache
from itertools import combinations

from ...derive.inputs.patterns import regex
from ...derive.inputs.unit_names import LOOK_ALIKES

Words = tuple[str, ...]

EMAIL = regex(r"(?<![\w.+'-])[\w.+'-]+@[\w-]+(?:\.[\w-]+)+")
# What a piece of work, its folder or a line of its title page may be called, and a person is not.
_WORK_WORDS = r"""
    analysis answers? assign\w* attempt calc(?:s|ulat\w*)? circuits? class college conclusions? copy corrected course
    currents? department desktop documents downloads draft electric\w* engineering exams? export faculty faults?
    files? final fixed folder groups? home(?:work)? institute laborator\w* labs? parts? polytechnic process(?:es)?
    reports? results? revised sections? sheets? solutions? submissions? summary systems? tables? tasks? transients?
    universit\w* untitled values varia\w* version work(?:s|book|ings?)? аркуш вар[іи]ант\w* виправлен\w* відповід\w*
    груп+[аиы] данн\w* дані дз домашн\w* [еэ]лектр\w+ завдан\w* задани\w* задач[аіи]? закон замик\w* замык\w* звіт
    изчислен\w* исправлен\w* кафедр\w* кз книга коледж колледж копие копия копія коротк(?:ого|е|ое) курс(?:ов\w+)?
    лаб(?:а|ораторн\w*)? лист лр м[іи]н[іи]стерств\w* ответы? отговори? отч[её]т перех[іо]дн\w+ пол[іи]техн\w+ попытка
    протокол процес+[иы] р[іе]шенн?[яи]\w* работ[аыуи] раздел расч[её]т\w* ргр резул\w* робот[аиуі] розв'?яз\w* розділ
    розрах\w* спроба струм[иу]? табли\w* ток[иа]? ун[іи]верс\w* упражнени\w* факулт\w* факульт\w* формула частина
    часть? чернетка чернова черновик [іи]нститут\w*
"""
WORK_WORD = rf"(?:{'|'.join(_WORK_WORDS.split())})(?![^\W\d_])"

_WORK_WORD = regex(rf"(?<![^\W\d_]){WORK_WORD}", re.IGNORECASE)
_NAME_WORD = regex(r"[^\W\d_]+(?:['’ʼ`?-][^\W\d_]+)*")
_PARTICLES = frozenset(("van", "von", "der", "den", "de", "da", "di", "del", "la", "al", "bin", "огли", "оглы", "кизи"))
_APOSTROPHES = dict.fromkeys(map(ord, "'’ʼ‘`´?"))  # In cp1251, ʼ becomes a question mark.
_JOINED_INITIALS = regex(r"(?<=[а-яіїєґ] )([А-ЯІЇЄҐ])([А-ЯІЇЄҐ])$")
_WORD = regex(r"[^\W\d_]+|\d+")
_CYRILLIC = regex("[а-яіїєґ]")
_AS_CYRILLIC = str.maketrans({latin: cyrillic for cyrillic, latin in LOOK_ALIKES.items()})
_ROMANISED = str.maketrans(
    dict(zip("абвгґдезиіїйклмнопрстуфхцъыэ", "abvhhdeziiiiklmnoprstufhcaie", strict=True))
    | {"є": "e", "ж": "zh", "ч": "ch", "ш": "sh", "щ": "sh", "ь": "", "ю": "iu", "я": "ia"}
)
# Passports, sites and students romanise one name in several ways, which these bring together.
_SPELLINGS = (
    (regex("shch|sch|sht"), "sh"),
    (regex("kh|gh|g"), "h"),
    (regex("x"), "ks"),
    (regex("t[sz]"), "c"),
    (regex("ph"), "f"),
    (regex("w"), "v"),
    (regex("[yj]"), "i"),
    (regex(r"(.)\1+"), r"\1"),
    (regex("i(?=e)|(?<=.)i(?=[aou])"), ""),
)
_PATRONYMIC = regex(r"(?:[oe]vich|[oei]vna|ichna)$")
_SURNAME = regex(r"..(?:[nscz]h?ko|[oei]va?|[ie]na?(?<=....)|[cs]k(?:i|a)|[uai]k|ich|ec|[nv]i)$")
_GIVEN_NAMES_AND_SURNAMES = """
    Адам Андрій Антон Артем Богдан Борис Василь Віктор Гаврило Гліб Гнат Гордій Давид Данило Дем'ян Денис Дмитро Захар
    Іван Ігор Ілля Карпо Кирило Кузьма Лев Лука Макар Максим Марко Мартин Матвій Микита Микола Мирон Михайло Назар
    Олег Олексій Остап Павло Панас Петро Роман Руслан Сава Семен Сергій Сидор Степан Тарас Тимофій Трохим Федір Юрій
    Яків Ярема Александр Владимир Георги Димитър Михаил Никола Павел Петр Петър Стефан Стоян Тодор Христо
    Alexander Allen Arthur Charles Daniel Dean Francis George Grant Harry Henry Jack James John Jordan Kelly Lewis
    Michael Morgan Oliver Owen Paul Peter Robert Rose Ryan Scott Simon Taylor Thomas William Chen Wang Yang
"""
_BETWEEN_AUTHORS = regex(r"\s*(?:;|,? (?:and|&|\+|/|та|і|й|и) )\s*")
_NAME_WITH_INITIALS = regex(r"[^\W\d][\w'’-]+ (?:[^\W\d]\. ?){1,2}")
_MOST_COMPARED = 200
_MOST_WORDS = 6


class Likeness(IntEnum):
    DIFFERENT = 0
    RELATED = 1  # a word in common, as with a sister or a new surname
    NEAR = 2  # but for a slip in typing
    FITTING = 3  # with words left out or cut to initials, or in another alphabet
    SAME = 4


@lru_cache(maxsize=16384)
def name_words(name: str) -> Words:
    """The words of a name in their order, folded so that case, accents and apostrophes make no difference."""
    name = name.translate(_APOSTROPHES)
    if name.isascii():
        return tuple(_WORD.findall(name.lower()))
    name = _JOINED_INITIALS.sub(r"\1 \2", unicodedata.normalize("NFC", name))
    return tuple(map(_folded, _WORD.findall(name.casefold().replace("ё", "е"))))


@lru_cache(maxsize=16384)
def name_key(name: str) -> Words:
    """The same whether the surname is first or last. `Зразок І. П.` is not `Зразок П. І.`."""
    words = name_words(name)
    words = words if name.isascii() else tuple(word.translate(LOOK_ALIKES) for word in words)
    return min(_turns(words), default=())


@lru_cache(maxsize=16384)
def likeness(first: str, second: str) -> Likeness:
    if name_key(first) == name_key(second):
        return Likeness.SAME if name_key(first) else Likeness.DIFFERENT
    short, long = sorted(map(name_words, (first, second)), key=lambda words: (len(words), sum(map(len, words))))
    if _fits(short, long, slips=0) or _is_run_together(short, long):
        return Likeness.FITTING
    sounds = [sorted(map(_sound, words)) for words in (short, long)]
    if sounds[0] == sounds[1] and min(map(len, short)) > 1:
        # A patronymic is known wherever it stands. In Bulgarian names, the order alone tells it from the surname.
        return Likeness.FITTING if any(map(_PATRONYMIC.search, sounds[0])) else Likeness.NEAR
    if _fits(short, long, slips=1):
        return Likeness.NEAR
    is_related = any(len(word) > 2 and _sound(word) in sounds[1] for word in short)
    return Likeness.RELATED if is_related and not any(map(str.isdigit, short)) else Likeness.DIFFERENT


def are_alike(first: str, second: str) -> bool:
    """Whether two names may well be one person's."""
    return likeness(first, second) >= Likeness.NEAR


def are_mirrored(first: str, second: str) -> bool:
    """Whether they are as `Іван Богдан` and `Богдан Іван`, where either word may be the surname."""
    words = name_words(first)
    if len(words) != 2 or words == name_words(second) or "," in first + second:
        return False
    either = set(map(_sound, name_words(_GIVEN_NAMES_AND_SURNAMES)))
    return all(_sound(word) in either or (1 < len(word) < 4 and word.isalpha()) for word in words)


def is_full_name(text: str) -> bool:
    """Whether it has the two words of a name at least, unlike a nickname, a login or an address."""
    return len(name_key(text)) > 1 and "@" not in text and " " in text.replace(",", " ")


def is_one_slip(first: str, second: str) -> bool:
    """Whether the texts differ by one sign that is changed, added, or swapped with its neighbour."""
    short, long = sorted((first, second), key=len)
    at = next((at for at, (one, other) in enumerate(zip(short, long, strict=False)) if one != other), len(short))
    swapped = short[:at] + short[at : at + 2][::-1] + short[at + 2 :]
    return first != second and (long[at + 1 :] in (short[at:], short[at + 1 :]) or swapped == long)


def looks_like_name(text: str) -> bool:
    """Two to four capitalised words or initials, and nothing that a title would say."""
    words = [word for word in text.replace(".", " ").split() if word not in _PARTICLES]
    return 2 <= len(words) <= 4 and all(map(is_name_word, words)) and max(map(len, words)) > 2


def is_name_word(word: str) -> bool:
    return bool(_NAME_WORD.fullmatch(word)) and word[0].isupper() and not has_work_word(word)


def has_work_word(text: str) -> bool:
    return bool(_WORK_WORD.search(text))


def shows_surname(name: str) -> bool:
    """Whether the name plainly has one surname, by its ending or by the initials beside it."""
    words = [word for word in name_words(name) if len(word) > 1]
    return len(words) == 1 < len(name_words(name)) or any(_SURNAME.search(_sound(word)) for word in words)


def authors_in(text: str, *, splits_at_commas: bool = True) -> list[str]:
    """The names in `Ann Madeup and Bob Fictive`. `Madeup, Ann` is one."""
    authors = []
    for part in filter(None, _BETWEEN_AUTHORS.split(text)):
        pieces = [piece.strip() for piece in part.split(",")] if splits_at_commas and "," in part else []
        if not pieces and not _NAME_WITH_INITIALS.sub("", part):
            pieces = [piece.strip() for piece in _NAME_WITH_INITIALS.findall(part)]
        authors += pieces if pieces and all(map(_is_author, pieces)) else [part]
    are_names = all(_is_author(each.replace(",", " ")) or is_name_word(each) for each in authors)
    return authors if are_names and authors else [text]


def with_breaks_as_commas(cell: str) -> str:
    """A cell with a whole name on each of its lines lists several. Any other line break only wraps it."""
    if "\n" in cell and all(map(_is_author, lines := [line.strip(" ,;") for line in cell.strip().split("\n")])):
        return "; ".join(lines)
    return cell


class NameIndex:
    """Finds the names that are most like a given one, without comparing it with all of them."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self._by_key: dict[Words, list[int]] = defaultdict(list)
        for position, name in enumerate(names):
            self._by_key[name_key(name)].append(position)

    def closest(self, name: str) -> tuple[Likeness, list[int]]:
        """How alike the closest are, and their positions. None, unless they are at least near."""
        if not name_key(name):
            return Likeness.DIFFERENT, []
        if same := self._by_key.get(name_key(name)):
            # Both `Іван Богдан` and `Богдан Іван` may be listed.
            exact = [at for at in same if name_words(self.names[at]) == name_words(name)] if len(same) > 1 else ()
            return Likeness.SAME, exact or same
        found = self.similar(name)
        best = max(found.values(), default=Likeness.DIFFERENT)
        return best, [position for position, each in found.items() if each == best]

    def similar(self, name: str) -> dict[int, Likeness]:
        """A longer form of the name has its rarest word, and a shorter one has only words of its own."""
        words = _whole_words(name)[:_MOST_WORDS]
        rarest, *others = sorted((self._by_word.get(word, []) for word in words), key=len) or [[]]
        positions = set(rarest[:_MOST_COMPARED])
        for count in range(1, len(words) + 1):
            for some in combinations(words, count):
                positions.update(self._by_words.get(some, [])[:_MOST_COMPARED])
        if len(name_key(name)) == 1 and words:
            positions.update(self._run_together.get(words[0], [])[:_MOST_COMPARED])
        if not positions and others and len(others[0]) < _MOST_COMPARED / 10:  # The rarest may be mistyped.
            positions.update(others[0])
        compared = ((position, likeness(name, self.names[position])) for position in sorted(positions))
        return {position: each for position, each in compared if each >= Likeness.NEAR}

    @cached_property
    def _by_word(self) -> dict[Hashable, list[int]]:
        return self._index(_whole_words)

    @cached_property
    def _by_words(self) -> dict[Hashable, list[int]]:
        return self._index(lambda name: [_whole_words(name)])

    @cached_property
    def _run_together(self) -> dict[Hashable, list[int]]:
        return self._index(lambda name: _run_together(name_words(name)))

    def _index(self, keys_of: Callable[[str], Iterable[Hashable]]) -> dict[Hashable, list[int]]:
        index = defaultdict(list)
        for position, name in enumerate(self.names):
            for key in keys_of(name):
                index[key].append(position)
        return dict(index)


def _whole_words(name: str) -> Words:
    return tuple(sorted({_sound(word) for word in name_words(name) if len(word) > 1 or word.isdigit()}))


def _is_author(text: str) -> bool:
    word, _, number = text.partition(" ")
    return looks_like_name(text) or (number.isdigit() and word.istitle() and len(word) > 4 and is_name_word(word))


def _turns(words: Words) -> list[Words]:
    return [words[at:] + words[:at] for at in range(len(words[:_MOST_WORDS]))]


def _fits(short: Words, long: Words, slips: int) -> bool:
    """Whether `short` is `long` in the same order, give or take where the surname is, with less spelled out."""
    for turned in _turns(long):
        pairs = _paired(short, turned, slips)
        whole = [word for word, other in pairs if min(len(word), len(other)) > 1 and not word.isdigit()]
        # In `Зразок І.` the initial is that of the given name, and never of the patronymic alone.
        skips_given_name = len(pairs) < len(long) == 3 and any(
            _PATRONYMIC.search(_sound(other)) and other != long[0] and len(word) == 1 for word, other in pairs
        )
        if len(pairs) == len(short) and len(whole) > slips and not skips_given_name:
            return True
    return False


def _paired(short: Words, long: Words, slips: int) -> list[tuple[str, str]]:
    pairs: list[tuple[str, str]] = []
    for other in long:
        if len(pairs) == len(short):
            break
        word = short[len(pairs)]
        if _is_same_word(word, other):
            pairs.append((word, other))
        elif slips and min(len(word), len(other)) > 3 and word.isalpha() and is_one_slip(_sound(word), _sound(other)):
            pairs.append((word, other))
            slips -= 1
    return pairs


def _is_same_word(word: str, other: str) -> bool:
    if word.isdigit() or other.isdigit():
        return word == other
    if min(len(word), len(other)) > 1:
        return _sound(word) == _sound(other)
    if word[0].translate(LOOK_ALIKES) == other[0].translate(LOOK_ALIKES):
        return True
    return word.isascii() != other.isascii() and _sound(word)[:1] == _sound(other)[:1]


def _is_run_together(short: Words, long: Words) -> bool:
    return len(short) == 1 < len(long) and _sound(short[0]) in _run_together(long)


def _run_together(words: Words) -> set[str]:
    """As Canvas and logins write a name: `madeupann`."""
    return {_sound("".join(turned[:count])) for turned in _turns(words) for count in (2, len(words))}


@lru_cache(maxsize=16384)
def _folded(word: str) -> str:
    """A Cyrillic word without the Latin letters that were typed into it, or a Latin one without accents."""
    if len(_CYRILLIC.findall(word)) * 2 >= len(word):
        return word.translate(_AS_CYRILLIC)
    bare = unicodedata.normalize("NFD", word.translate(LOOK_ALIKES))
    return "".join(sign for sign in bare if not unicodedata.combining(sign))


@lru_cache(maxsize=16384)
def _sound(word: str) -> str:
    """The same for `Юрій`, `Юрий`, `Yurii` and `Jurij`."""
    if word.isdigit():
        return word
    word = word.translate(_ROMANISED)
    for spellings, sound in _SPELLINGS:
        word = spellings.sub(sound, word)
    return word
