"""TOML wants quotes around a name that is not in Latin letters, and nobody types them."""

import re

_STRING = "|".join([r'"""(?:[^\\]|\\.)*?"{3,5}', r"'{3}.*?'{3,5}", r'"(?:[^"\\\n]|\\.)*"?', r"'[^'\n]*'?"])
_STRING_COMMENT_OR_WORD = rf"{_STRING}|#[^\n]*|(?P<word>[\w\u0300-\u036f-]+)"


def with_names_quoted(text: str) -> str:
    """The text as valid TOML, if bare names were all that it had wrong. Its lines keep their numbers.

    >>> with_names_quoted('[element.Т1]  # ТДН\\nhv = "Ш1"')
    '[element."Т1"]  # ТДН\\nhv = "Ш1"'
    """

    def quoted(match: re.Match[str]) -> str:
        return f'"{match[0]}"' if match["word"] and not match[0].isascii() else match[0]

    return text if text.isascii() else re.sub(_STRING_COMMENT_OR_WORD, quoted, text, flags=re.DOTALL)
