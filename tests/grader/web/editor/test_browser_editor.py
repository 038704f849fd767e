"""A network with two sources, from an empty editor to a student's phone, in Chromium and in Ukrainian."""

from math import sqrt

from playwright.sync_api import expect

from tests.grader.web.browsers import PHONE, needs_chromium
from tests.grader.web.running import serving, setup_link

pytestmark = needs_chromium

# By hand, on 100 MVA and 115 kV. The generator is at its rated load before the fault.
X_LINE = 0.4 * 50 * 100 / 115**2
X_GRID = 100 / 2000 + X_LINE + 0.105 * 100 / 40
X_GENERATOR, E_GENERATOR = 0.15 * 100 / 37.5, abs(1 + 0.15j * (0.8 - 0.6j))
RIGHT = {
    "x.Л1": X_LINE,
    "x.Г1": X_GENERATOR,
    "I_sub.К1": (1 / X_GRID + E_GENERATOR / X_GENERATOR) * 100 / (sqrt(3) * 10.5),
}


def test_from_an_empty_editor_to_the_tutor(browsers, tmp_path):
    with serving(tmp_path / "data") as running:
        instructor = browsers.page(locale="uk")
        instructor.goto(setup_link(running))
        for box in ("#password", "#again"):
            instructor.fill(box, "a long password")
        instructor.get_by_role("button", name="Зберегти").click()
        write_the_problem(instructor)
        work_through(browsers.page(viewport=PHONE), set_to_a_class(instructor))
    assert browsers.complaints == []
    assert all(request.url.startswith(running.address) for request in browsers.requests)


def add(page, noun, boxes):
    page.get_by_label("Що додати").select_option(label=noun)
    page.get_by_role("button", name="Додати").click()
    for label, text in boxes.items():
        page.get_by_label(label).first.fill(text)


def write_the_problem(page):
    done = page.get_by_role("button", name="Готово")
    page.get_by_role("link", name="Редактор").click()
    page.get_by_label("Назва").fill("Два джерела")
    page.get_by_role("button", name="Почати").click()
    add(page, "Система", {"Шина": "1", "Номінальна напруга": "115", "Потужність трифазного КЗ": "2000"})
    done.click()
    add(page, "Лінія", {"Шина на початку": "1", "Шина в кінці": "2", "Довжина": "50", "Питомий реактивний": "0,4"})
    done.click()
    windings = {"Шина ВН": "2", "Шина НН": "3", "обмотки ВН": "115", "обмотки НН": "10,5"}
    add(page, "Трансформатор", windings | {"Номінальна потужність": "40", "Напруга КЗ": "10,5"})
    done.click()
    rating = {"Номінальна потужність": "37,5", "Коефіцієнт потужності": "0,8", "Надперехідний опір": "0,15"}
    add(page, "Генератор", {"Шина": "3", **rating, "Номінальна напруга": "10,5 кА"})
    expect(page.locator('[id="element.Г1.U"]')).to_have_accessible_description(
        "одиниця кА тут не підходить. Задайте значення в кВ."
    )
    expect(page.locator("#preview svg")).to_contain_text("Г1")
    page.get_by_label("Номінальна напруга").fill("10,5")
    page.get_by_role("link", name="Схема", exact=True).click()
    add(page, "Пошкодження", {"Шина": "3"})
    expect(page.locator("#preview")).to_contain_text(f"{RIGHT['I_sub.К1']:.2f}".replace(".", ","))

    page.get_by_role("link", name="Що знайти").click()
    page.get_by_role("checkbox", name="реактивний опір лінії Л1").first.check()
    page.get_by_label("Бали: реактивний опір генератора Г1").fill("2")
    expect(page.locator("#total")).to_contain_text("Величин: 3. Усього балів: 4.")
    page.get_by_role("button", name="Скасувати").click()
    expect(page.locator("#total")).to_contain_text("Величин: 2.")
    page.get_by_role("button", name="Повернути").click()
    expect(page.locator("#total")).to_contain_text("Величин: 3.")


def set_to_a_class(page):
    page.get_by_role("link", name="Видати").click()
    page.get_by_role("link", name="Одне завдання для одного списку").click()
    page.fill("#roster", "Вигаданко Олена")
    page.check("[name=is_practice]")
    page.locator("main button.primary").click()
    return page.locator(".link a").inner_text()


def answer(page, text):
    page.fill("#answer", text)
    page.click("#step button[value=check]")


def work_through(page, link):
    page.goto(link)
    page.click("#to-tutor")
    expect(page.locator("#step")).to_have_attribute("data-step", "x.Л1")
    answer(page, "0,4·50·100/115")
    expect(page.locator("#slip")).to_contain_text("квадрат")
    page.click("#step button[value=hint]")
    expect(page.locator("[data-hint]")).to_have_count(1)
    for step, value in RIGHT.items():
        expect(page.locator("#step")).to_have_attribute("data-step", step)
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        answer(page, f"{value:.4g}".replace(".", ","))
    expect(page.locator("#end #slips")).to_have_text("1")
