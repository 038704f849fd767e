import hashlib
import re
from collections import Counter
from dataclasses import replace

import pytest

from faultbook.derive.errors import InputError
from faultbook.derive.methods import theory as theory_bank
from faultbook.derive.methods.theory import LETTERS, TOPICS, bank, draw

LANGUAGES = {"en", "uk", "ru", "bg"}
FOREIGN_LETTERS = {"en": "[а-яёіїєґ]", "uk": "[ыэъё]", "ru": "[іїєґ]", "bg": "[ыэёіїєґ]"}


def wordings():
    return [wording for question in bank() for wording in (question.text, *question.options)]


def key(drawn):
    return [(one.question.id, one.answer) for one in drawn]


def test_the_bank_covers_every_topic_with_distinct_ids():
    assert len({question.id for question in bank()}) == len(bank()) >= 32
    by_topic = Counter(question.topic for question in bank())
    assert all(by_topic[topic] >= 6 for topic in TOPICS)


def test_each_question_has_four_different_options_in_each_language():
    assert all(wording.keys() == LANGUAGES for wording in wordings())
    for question in bank():
        for language in LANGUAGES:
            assert len({option[language] for option in question.options}) == len(question.options) == 4, question.id


def test_translations_keep_the_numbers_and_use_a_decimal_comma():
    for wording in wordings():
        numbers = [number.replace(".", ",") for number in re.findall(r"\d+(?:\.\d+)?", wording["en"])]
        for language in LANGUAGES - {"en"}:
            assert sorted(re.findall(r"\d+(?:,\d+)?", wording[language])) == sorted(numbers), wording[language]


def test_each_language_keeps_to_its_alphabet_and_marks_subscripts_whole():
    for wording in wordings():
        for language, text in wording.items():
            assert not re.search(FOREIGN_LETTERS[language], text.lower()), text
            assert not re.search("[_{}]", re.sub(r"_\{\w+\}", "", text)), text


@pytest.mark.parametrize("language", sorted(LANGUAGES))
@pytest.mark.parametrize("extreme", [min, max])
def test_the_length_of_an_option_does_not_give_the_answer_away(language, extreme):
    lengths = [[len(option[language]) for option in question.options] for question in bank()]
    telling = [right for right, *wrong in lengths if right not in wrong and right == extreme(right, *wrong)]
    assert len(telling) <= len(bank()) / 4


def test_the_answer_is_the_letter_of_the_right_option():
    drawn = draw(len(bank()), [], 1, "7", edition=max(question.edition for question in bank()))
    assert {one.question.id for one in drawn} == {question.id for question in bank()}
    for one in drawn:
        assert one.options[LETTERS.index(one.answer)] == one.question.options[0]
        assert all(option in one.options for option in one.question.options)


def test_the_draw_of_the_first_edition_never_changes():
    # Stored exams are graded by drawing again, so a change here marks old papers against the wrong key.
    assert key(draw(3, [], 1, "7")) == [
        ("phase-current-from-components", "B"),
        ("overhead-line-reactances", "B"),
        ("neutral-reactor", "D"),
    ]
    assert hashlib.sha256(repr(key(draw(40, [], 1, "7"))).encode()).hexdigest()[:16] == "c9b7ee7f149f5b3f"


def test_seeds_and_variants_get_different_draws():
    draws = {tuple(key(draw(5, [], seed, variant))) for seed in (1, 11) for variant in ("1", "11", "Б")}
    assert len(draws) == 6


def test_the_right_letter_is_spread_evenly():
    letters = Counter(one.answer for variant in range(200) for one in draw(5, [], 1, str(variant)))
    assert all(200 < letters[letter] < 300 for letter in LETTERS)


def test_a_larger_count_keeps_the_earlier_questions():
    assert draw(8, [], 3, "2")[:3] == draw(3, [], 3, "2")


def test_topics_and_pool_restrict_the_draw():
    assert {one.question.topic for one in draw(12, ["steady", "sequences"], 1, "1")} == {"steady", "sequences"}
    pool = ["base-current", "stiff-source"]
    assert {one.question.id for one in draw(2, [], 1, "1", pool)} == set(pool)
    assert [one.question.id for one in draw(1, ["steady"], 1, "1", pool)] == ["stiff-source"]


def test_a_later_edition_leaves_earlier_draws_alone(monkeypatch):
    before = draw(10, [], 1, "1")
    grown = (*bank(), *(replace(question, id=f"new-{question.id}", edition=2) for question in bank()))
    monkeypatch.setattr(theory_bank, "bank", lambda: grown)
    assert draw(10, [], 1, "1") == before
    assert any(one.question.edition == 2 for one in draw(10, [], 1, "1", edition=2))


@pytest.mark.parametrize(
    ("count", "topics", "pool", "message"),
    [
        (1, ["stedy"], [], "Did you mean steady"),
        (1, [], ["base-curent"], "Did you mean base-current"),
        (8, ["steady"], [], "8 theory questions out of 7"),
        (2, [], ["base-current", "base-current"], "out of 1"),
        (-1, [], [], "cannot draw -1"),
    ],
)
def test_an_impossible_draw_is_refused(count, topics, pool, message):
    with pytest.raises(InputError, match=message):
        draw(count, topics, 1, "1", pool)
