from io import BytesIO

from tests.derive.inputs.word_files import docx


def test_a_word_report_is_uploaded_like_any_other_file(site):
    site.course()
    site.post("/courses/1/students", roster="student,variant\nЗразок Марія,7")
    report = docx("Варіант 7", "Виконала: Зразок М.", "x_{Г} = 0,13·1000/400 = 0,325\t(1)")
    site.post("/courses/1/files", files=[(BytesIO(report), "звіт.docx")])
    assert site.scores() == {"Зразок Марія": 1}
