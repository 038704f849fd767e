"""Time the refusal of an input that is just past each limit, as a whole process under a cap on memory.

The exit status is 1 if one is slow, or is not refused for its limit.
"""

import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from networks import assignment_text

from faultbook.derive import limits

MOST_SECONDS, MOST_BYTES, REPEATS = 2, 500 << 20, 3
GRADE = ("grade", "--variant", "7")


class Case(NamedTuple):
    """`limit` is how the refusal names it."""

    file: str
    data: bytes
    limit: str
    command: tuple[str, ...] = GRADE


def submissions() -> Iterator[Case]:
    sys.path.append(str(Path(__file__).resolve().parents[1]))
    from tests.derive.inputs.pdf_files import pdf, placed
    from tests.derive.inputs.saved_files import ods_of, xlsx, zipped
    from tests.derive.inputs.word_files import docx

    blank, rows = b" " * (limits.UNPACKED_BYTES + 1), limits.ROWS + 1
    yield Case("large.csv", blank[: limits.FILE_BYTES + 1], "20 MB")
    yield Case("rows.csv", b"x.G,0.325\n" * rows, "100,000 rows")
    yield Case("columns.csv", b"x.G" + b",1" * 16_384, "16,384 columns")
    yield Case("rows.xlsx", xlsx([["x.G", 0.325]] * rows), "100,000 rows")
    yield Case("cells.xlsx", xlsx([["x.G"]] * 10_000 + [[1] * 1_000]), "10,000,000 cells")
    cell = '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="{}"/>'
    yield Case("rows.ods", ods_of(f"<table:table-row>{cell.format(1)}</table:table-row>" * rows), "100,000 rows")
    repeated = f'<table:table-row table:number-rows-repeated="1001">{cell.format(1000)}</table:table-row>'
    yield Case("repeats.ods", ods_of(repeated), "1,000,000 cells")

    yield Case("unpacked.zip", zipped({"a.csv": blank}), "200 MB")
    yield Case("files.zip", zipped({f"{number}.txt": "" for number in range(50_001)}), "50,000")
    nested = b"x.G,0.325"
    for name in ("a.csv", "b.zip", "c.zip", "d.zip"):
        nested = zipped({name: nested})
    yield Case("nested.zip", nested, "3 levels")

    letters, lines = "x" * (limits.DOCUMENT_CHARACTERS + 1), limits.DOCUMENT_LINES + 1
    line = "<w:p><w:r><w:t>{}</w:t></w:r></w:p>"
    yield Case("letters.docx", docx(line.format(letters)), "500,000 characters")
    yield Case("lines.docx", docx(line.format("x") * lines), "10,000 lines")
    yield Case("markup.docx", docx(f"<w:p>{' ' * limits.DOCUMENT_MARKUP_BYTES}</w:p>"), "30 MB")
    yield Case("letters.html", f"<p>{letters}".encode(), "500,000 characters")
    yield Case("lines.html", b"<p>x" * lines, "10,000 lines")
    yield Case("letters.pdf", pdf(placed((letters, 0, 0, 9))), "500,000 characters")
    yield Case("lines.pdf", pdf(b"BT /F 9 Tf 12 TL" + b" (x) '" * lines + b" ET"), "10,000 lines")
    yield Case("pages.pdf", pdf(placed(("x = 1", 0, 0, 9)), limits.DOCUMENT_PAGES + 1), "200 pages")
    yield Case("markup.pdf", pdf(blank[: limits.DOCUMENT_MARKUP_BYTES + 1]), "30 MB")
    yield Case("unpacked.pdf", pdf(blank), "200 MB")


def assignments() -> Iterator[Case]:
    def with_formulas(*formulas: str) -> bytes:
        steps = (f'[step.s{number}]\nformula = "{formula}"\n' for number, formula in enumerate(formulas))
        return "".join(["format = 1\n", *steps]).encode()

    yield Case("buses.toml", assignment_text(limits.BUSES + 1).encode(), "2,000", ("solve",))
    yield Case("steps.toml", with_formulas(*"1" * (limits.OWN_STEPS + 1)), "200", ("solve",))
    yield Case("letters.toml", with_formulas("x" * (limits.FORMULA_CHARACTERS + 1)), "1000", ("solve",))
    yield Case("signs.toml", with_formulas("1" + "+1" * (limits.FORMULA_TOKENS // 2)), "200", ("solve",))
    too_many = ("generate", "--count", str(limits.GENERATED_VARIANTS + 1), "-o", "exam")
    yield Case("variants.toml", assignment_text(10).encode(), "10,000", too_many)


def refusal_seconds(case: Case, folder: str) -> float:
    def cap_memory() -> None:
        resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))

    command, start = [sys.executable, "-m", "faultbook", *case.command, "--lang", "en", case.file], time.perf_counter()
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False, preexec_fn=cap_memory)
    if result.returncode != 2 or case.limit not in result.stderr:
        sys.exit(f"{case.file} is not refused for its limit: {result.stderr}")
    return time.perf_counter() - start


def main() -> None:
    print("| input | limit | refused in |\n|---|---|---|")
    times = []
    with tempfile.TemporaryDirectory() as folder:
        for case in (*submissions(), *assignments()):
            Path(folder, case.file).write_bytes(case.data)
            times.append(statistics.median(refusal_seconds(case, folder) for _ in range(REPEATS)))
            print(f"| {case.file} | {case.limit} | {times[-1]:.2f} s |", flush=True)
    print(f"The longest of {len(times)} took {max(times):.2f} s, of at most {MOST_SECONDS} s.")
    sys.exit(max(times) > MOST_SECONDS)


if __name__ == "__main__":
    main()
