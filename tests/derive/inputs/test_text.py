import random
import unicodedata

import pytest

from faultbook.derive.errors import InputError
from faultbook.derive.inputs.text import decode_text, read_file


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251", "koi8_r", "cp866"]
)
def test_even_a_few_cyrillic_letters_tell_the_encoding(encoding):
    for text in ("xГ;0,325", "Iб1 = 28,9\nxЛ1 = 1,37", "x.G,0.325,о.е.", "ФИО;x.G\nИВАНОВ;0,325", "Ян Ли;7"):
        assert decode_text(text.encode(encoding), "a.csv") == text


def test_western_text_is_not_taken_for_cyrillic():
    text = "Zoë Müller;5 kA²s;90°"
    assert decode_text(text.encode("cp1252"), "a.csv") == text


def test_text_added_in_another_editor_does_not_spoil_the_rest():
    data = (
        "Величина;Значення\n".encode() + "xГ;0,325\n".encode("cp1251") + "Струм;3,12 ".encode() + "кА".encode("cp1251")
    )
    assert decode_text(data, "a.csv") == "Величина;Значення\nxГ;0,325\nСтрум;3,12 кА"


def test_what_editors_and_web_pages_add_is_removed():
    pasted = unicodedata.normalize("NFD", "```toml\r\ntitle =\xa0'Трифазний'\x00\r\nformat = 1 # the first\r\n```\x1a")
    assert decode_text(pasted.encode(), "a.toml") == "\ntitle = 'Трифазний'\nformat = 1 # the first\n"


@pytest.mark.parametrize(("name", "cause"), [("absent", "no such file"), ("empty", "is empty"), (".", "a folder")])
def test_a_path_without_contents_is_named_with_its_cause(tmp_path, name, cause):
    (tmp_path / "empty").touch()
    with pytest.raises(InputError, match=cause) as refusal:
        read_file(tmp_path / name)
    assert refusal.value.file == str(tmp_path / name)


@pytest.mark.parametrize(
    "name", ["ЮЩЕНКО Ж.Х.", "ЖУК Ю.Ф.", "ЩЕРБАК ЮЛІЯ", "ВАСИЛЬЕВ ЩЕРЬО", "ЦВЕТКОВ ХРИСТО", "чехов о.п.", "Федюк Юрій"]
)
def test_a_lone_name_in_cp1251_is_not_taken_for_koi8(name):
    text = f"student,x.G\n{name},0.325"
    assert decode_text(text.encode("cp1251"), "a.csv") == text


@pytest.mark.parametrize("encoding", ["koi8_u", "cp866"])
@pytest.mark.parametrize("name", ["Васильев", "ПРИМЕРОВ ИВАН", "примерова анна", "Ющенко Ж.Х."])
def test_a_lone_name_in_a_rarer_code_page_is_still_known(name, encoding):
    assert decode_text(f"student\n{name}".encode(encoding), "a.csv") == f"student\n{name}"


@pytest.mark.parametrize("start", [b"", b"\xff\xd8\xff\xe0", b"Rar!\x1a\x07"])
def test_binary_data_is_no_text(start):
    with pytest.raises(InputError, match="not a text file"):
        decode_text(start + random.Random(1).randbytes(2000), "a.csv")
