import ast
import pickle
import re
from collections import Counter
from pathlib import Path
from string import Formatter

import pytest

from faultbook.derive.errors import InputError
from faultbook.derive.messages import FileKey, Message, StepId, listed, suggestion
from faultbook.grader.language.messages import Language
from faultbook.grader.language.translation import catalogue, file_names, translated, wordings_of

ROOT = Path(__file__).parents[3]
TREES = {
    str(path.relative_to(ROOT)): ast.parse(path.read_text(encoding="utf-8"))
    for folder in ("derive", "grader")
    for path in sorted((ROOT / folder).rglob("*.py"))
}
UKRAINIAN = Language("uk")
# Bulgarian writes these in Latin letters.
UNITS = r"\b(?:kV|kA|MVA|ohm|km)\b"


def fields_of(wording):
    return {(name, spec, conversion) for _, name, spec, conversion in Formatter().parse(wording) if name}


def has_words(wording):
    return any(re.search("[A-Za-z]{2}", text) for text, *_ in Formatter().parse(wording))


def messages_in(tree):
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    return [call for call in calls if isinstance(call.func, ast.Name) and call.func.id == "Message"]


def test_every_message_is_in_the_catalogue():
    keys = {
        (file, call.args[0].value)
        for file, tree in TREES.items()
        for call in messages_in(tree)
        if isinstance(call.args[0], ast.Constant)
    }
    assert keys
    assert sorted((file, key) for file, key in keys if has_words(key) and key not in catalogue()) == []


def test_a_messages_wording_is_written_where_it_is_made():
    """Otherwise the test above would not see it, and a user's text could be taken for a wording."""
    made = {
        file for file, tree in TREES.items() for call in messages_in(tree) if not isinstance(call.args[0], ast.Constant)
    }
    assert made == {"derive/messages.py", "grader/language/translation.py"}


@pytest.mark.parametrize("file_name", file_names())
def test_every_wording_has_each_language_with_the_same_fields(file_name):
    for english, versions in wordings_of(file_name).items():
        assert list(versions) == ["uk", "ru", "bg"], english
        for version in versions.values():
            assert fields_of(version) == fields_of(english), english
            assert re.search("[а-яі]", version, re.I) or not has_words(re.sub(UNITS, "", english)), english


def test_no_wording_is_in_the_catalogue_twice():
    counts = Counter(english for name in file_names() for english in wordings_of(name))
    assert [english for english, count in counts.items() if count > 1] == []


def test_an_error_is_english_text_until_a_language_is_asked_for():
    error = InputError(listed("ABC", most=2), file="a{0}.toml", remedy=suggestion("Sk", ["Sc", "sk1"]))
    assert str(error) == "a{0}.toml: A, B and 1 more. Did you mean sk1?"
    assert translated(error, UKRAINIAN) == "a{0}.toml: A, B і ще 1. Можливо, ви мали на увазі sk1?"
    assert translated(pickle.loads(pickle.dumps(error)), UKRAINIAN) == translated(error, UKRAINIAN)


def test_numbers_and_symbols_are_those_of_the_sheet():
    message = Message(
        "{key}: {size:g}; {step}; {rows:,}", key=FileKey("G.xd_sub"), size=0.5, step=StepId("x_cr.G"), rows=2000
    )
    assert message == "G.xd_sub: 0.5; x_cr.G; 2,000"
    assert translated(message, UKRAINIAN) == "G.xd_sub (x″_d): 0,5; x_cr.G (xкр); 2\N{NO-BREAK SPACE}000"
