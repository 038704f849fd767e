import pytest

from faultbook.grader.reading import read_roster

TWO_GROUPS = [("Вигаданко Олена", "ЕС-31"), ("Зразок Іван", "ЕС-31"), ("Нікогенко Мар’яна", "ЕС-32")]


def entries(text):
    return read_roster(text.encode(), "list").entries


@pytest.mark.parametrize(
    "text",
    [
        "ПІБ;Група\nВигаданко Олена;ЕС-31\nЗразок Іван;ЕС-31\nНікогенко Мар’яна;ЕС-32",
        "Прізвище\tІм'я\tГрупа\nВигаданко\tОлена\tЕС-31\nЗразок\tІван\tЕС-31\nНікогенко\tМар’яна\tЕС-32",
        "Група ЕС-31\nВигаданко Олена\nЗразок Іван\n\nГрупа: ЕС-32\nНікогенко Мар’яна",
        "ЕС-31\n1\tВигаданко Олена\n2\tЗразок Іван\nЕС-32\n1\tНікогенко Мар’яна",
        "Група ЕС-31\n№;ПІБ\n1;Вигаданко Олена\n2;Зразок Іван\nГрупа ЕС-32\n№;ПІБ\n1;Нікогенко Мар’яна",
        "1\tВигаданко Олена\tЕС-31\n2\tЗразок Іван\tЕС-31\n3\tНікогенко Мар’яна\tЕС-32",
        "Вигаданко Олена ЕС-31\nЗразок Іван ЕС-31\nНікогенко Мар’яна ЕС-32",
    ],
)
def test_groups_are_read_however_the_list_gives_them(text):
    assert [(each.name, each.group) for each in entries(text)] == TWO_GROUPS
    assert not any(each.variant or each.student_id for each in entries(text))


def test_codes_that_all_differ_are_the_students_own():
    found = entries("\n".join(f"Зразок {name}\tЕС-{at}" for at, name in enumerate(["Іван", "Петро", "Олег", "Юрій"])))
    assert [(each.student_id, each.group) for each in found] == [(f"ЕС-{at}", "") for at in range(4)]
