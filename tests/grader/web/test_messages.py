import re

import pytest

from faultbook.grader.language.messages import catalogue


@pytest.mark.parametrize("code", ["uk", "ru", "bg"])
def test_each_language_has_every_message_with_its_fields(code):
    def fields(code):
        return {key: set(re.findall(r"{\w+}", str(text))) for key, text in catalogue(code, "web").items()}

    assert fields(code) == fields("en")
