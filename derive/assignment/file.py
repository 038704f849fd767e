"""An assignment: its TOML file and the variants table beside it."""

import tomllib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from importlib.resources import files
from itertools import product
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..inputs.text import decode_text, read_file
from ..kernel.step import Texts, in_language
from ..messages import Borrowed, FileKey, Message, either, joined, listed, suggestion
from ..methods import schema
from .bare_names import with_names_quoted
from .measures import Cell
from .oversize import refuse_oversize
from .problem import Problem, build_problem
from .tables import Ask, Base, Marking, by_language
from .thousands import KeyPath, with_commas_read
from .validation import as_table, keys_of, refuse_unknown_keys, validated
from .variants_table import VariantsTable, read_variants, variant_label

FORMAT = 1


class Assignment:
    """`text` and `table_data` are the two files as read, so that a course or an exam can keep its own copy.

    `read_table` is given the value of the `variants` key and returns that file's bytes.
    """

    def __init__(self, text: str, file: str, read_table: Callable[[str], bytes]) -> None:
        self.text = text
        self.file = file
        self.table_file = ""
        self.table_data = b""
        self.table: VariantsTable | None = None
        self._paths: dict[str, list[KeyPath]] = {}
        with self.naming_errors():
            self.tables = _parse(text)
            self.titles = _translations(self.tables.get("title", Path(file).stem), "title")
            self.tasks = _translations(self.tables.get("task", ""), "task")
            self.marking = validated(Marking, self.tables.get("marking", {}), "marking")
            self.accepted_methods = _accepted_methods(self.marking)
            self.ask = dict(_asked(as_table(self.tables.get("ask", {}), "ask")))
            if "variants" in self.tables:
                self._read_table(self.tables["variants"], read_table)

    @property
    def variants(self) -> list[str]:
        """Without a variants table there is one variant, "1"."""
        return list(self.table.rows) if self.table else ["1"]

    @cached_property
    def schemes(self) -> list[list[str]]:
        """The variants in groups, each of which has the same elements and tables present."""
        if not self.table:
            return [self.variants]
        switches = [column.key for column in self.table.columns if self.path_of(column.key)[-1] == "present"]
        groups = defaultdict(list)
        for label, row in self.table.rows.items():
            groups[tuple(map(row.cells.get, switches))].append(label)
        return list(groups.values())

    @property
    def schemes_differ(self) -> bool:
        return len(self.schemes) > 1

    def title(self, language: str) -> str:
        return in_language(self.titles, language)

    def task(self, language: str) -> str:
        """The author's own wording of the task, if any."""
        return in_language(self.tasks, language)

    def label(self, variant: str | int) -> str:
        """A variant's label in the table: "07" is "7"."""
        label = variant_label(str(variant))
        if label not in (self.table.rows if self.table else self.variants):
            raise InputError(
                Message("there is no variant {variant}", variant=variant),
                file=self.file,
                remedy=Message("It has {variants}.", variants=listed(self.variants)),
            )
        return label

    def problem(self, variant: str | int) -> Problem:
        label = self.label(variant)
        with self.naming_errors(label):
            return self.problem_with(self._cells(label), label)

    def problem_with(self, values: Mapping[str, Any], variant: str) -> Problem:
        """The problem with `values`, keyed like the columns of a variants table, in place of the file's own."""
        tables = _with_values(self.tables, {self.path_of(key): value for key, value in values.items()})
        data = {name: table for name, table in tables.items() if name in ("element", "base", *schema().named)}
        return with_commas_read(data, lambda others: build_problem(schema(), _with_values(tables, others), variant))

    def path_of(self, column: str) -> KeyPath:
        """Where a column's key is in the file: "G.S" is ("element", "G", "S")."""
        if not self._paths:
            for path in self._key_paths():
                for name in dict.fromkeys(spellings_of(path)):
                    self._paths.setdefault(name, []).append(path)
        if column not in self._paths:
            self._paths[column] = self._paths_spelt_like(column)
        paths = [path for path in self._paths[column] if ".".join(path) == column] or self._paths[column]
        if len(paths) > 1:
            remedy = Message("Write {choices}.", choices=either(".".join(path) for path in paths))
            raise InputError(
                Message("this could be more than one key"),
                place=Message("column {column}", column=column),
                remedy=remedy,
            )
        return paths[0]

    def _paths_spelt_like(self, column: str) -> list[KeyPath]:
        """A spreadsheet's user may write G.cos_phi as "G.Cos Phi"."""
        folded = column.lower().replace(" ", "_")
        alike = {path: None for key, paths in self._paths.items() if key.lower() == folded for path in paths}
        if not alike:
            short = [spellings_of(path)[0] for path, *_ in self._paths.values()]
            raise InputError(
                Message("unknown key"),
                place=Message("column {column}", column=column),
                remedy=suggestion(column, short),
            )
        return list(alike)

    @contextmanager
    def naming_errors(self, variant: str = "") -> Iterator[None]:
        """Add the file to an error, and the row and column if the value at fault came from the variants table."""
        try:
            yield
        except InputError as error:
            if not error.file:
                error.file = self.file
                if self.table and variant:
                    row = self.table.rows[variant]
                    column = next((key for key in row.cells if ".".join(self.path_of(key)) == error.place), None)
                    if column:
                        within = Message("row {row} (variant {variant})", row=row.number, variant=variant)
                        error.file, error.place = self.table_file, joined(", ", [within, FileKey(column)])
                    else:
                        within = Message(
                            "variant {variant} (row {row} of {file})",
                            variant=variant,
                            row=row.number,
                            file=Path(self.table_file).name,
                        )
                        error.place = joined(", ", [within, error.place])
            raise

    def _cells(self, variant: str) -> dict[str, str | Cell]:
        if not self.table:
            return {}
        cells = self.table.rows[variant].cells
        return {
            column.key: Cell(cells[column.key], column.unit) if column.unit else cells[column.key]
            for column in self.table.columns
            if column.key in cells
        }

    def _key_paths(self) -> Iterator[KeyPath]:
        for plain in (schema().plain["method"], Base):
            as_table(self.tables.get(plain.table, {}), plain.table)
            yield from ((plain.table, key) for key in keys_of(plain))
        for table in ("element", *schema().named):
            for name, keys in as_table(self.tables.get(table, {}), table).items():
                as_table(keys, f"{table}.{name}")
                yield from ((table, name, key) for key in keys_of(schema().of(table, name, keys)) if key != "type")

    def _add_implied_tables(self, columns: list[str]) -> None:
        for table, kind in schema().named.items():
            for name in (column.removeprefix(f"{table}.") for column in columns if kind.shorthand):
                if kind.is_implied(name, self.tables):
                    self.tables.setdefault(table, {}).setdefault(name, {})

    def _read_table(self, name: object, read_table: Callable[[str], bytes]) -> None:
        if not isinstance(name, str) or not name:
            raise InputError(
                Message("this must be a file's name"),
                place="variants",
                remedy=Message('Write variants = "variants.csv".'),
            )
        self.table_file = str(Path(self.file).parent / name)
        self.table_data = read_table(name)
        self.table = read_variants(self.table_data, self.table_file)
        self._add_implied_tables([column.key for column in self.table.columns])
        taken: set[KeyPath] = set()
        for column in self.table.columns:
            try:
                if (path := self.path_of(column.key)) in taken:
                    raise InputError(
                        Message("another column has this key"),
                        place=Message("column {column}", column=column.key),
                        remedy=Message("Delete one."),
                    )
                taken.add(path)
            except InputError as error:
                error.file = self.table_file if error.place.startswith("column") else self.file
                raise


def spellings_of(path: KeyPath) -> list[str]:
    """The headings that a column may have, the shortest first: G.S and element.G.S."""
    is_shorthand = len(path) == 3 and path[0] != "element" and path[2] == schema().named[path[0]].shorthand
    return [*([path[1], ".".join(path[:2])] if is_shorthand else []), ".".join(path[-2:]), ".".join(path)]


def top_keys() -> list[str]:
    tables = [*schema().plain, "element", *schema().named]
    return ["format", "title", "task", "variants", *tables, "marking", "ask", "vary"]


def bundled_names() -> list[str]:
    names = (entry.name for entry in files("faultbook.variants").iterdir())
    return sorted(name.removesuffix(".toml") for name in names if name.endswith(".toml"))


def load_assignment(source: str | Path) -> Assignment:
    """A bundled assignment by its name, a TOML file, or an exam's folder."""
    path = Path(source)
    if isinstance(source, str) and source in bundled_names() and not path.is_file():
        bundle = files("faultbook.variants")
        text = bundle.joinpath(f"{source}.toml").read_text(encoding="utf-8")
        return Assignment(text, f"{source}.toml", lambda name: bundle.joinpath(name).read_bytes())
    if path.is_dir():
        path /= "assignment.toml"
    elif not path.exists() and not path.suffix:
        cause = Message("no bundled assignment or file has this name")
        raise InputError(cause, file=str(source), remedy=suggestion(str(source), bundled_names()))
    text = decode_text(read_file(path), str(path))
    return Assignment(text, str(path), lambda name: read_file(path.parent / name.replace("\\", "/")))


def _with_values(original: Mapping[str, Any], values: Mapping[KeyPath, Any]) -> dict[str, Any]:
    tables = dict(original)
    for (*parents, key), value in values.items():
        table = tables
        for name in parents:
            table[name] = dict(table.get(name, {}))
            table = table[name]
        table[key] = value
    return tables


def _parse(text: str) -> dict[str, Any]:
    refuse_oversize(text)
    try:
        tables = tomllib.loads(with_names_quoted(text))
    except tomllib.TOMLDecodeError as error:
        cause, _, place = str(error).partition(" (at ")
        remedy = Message(
            'Text and values with units go in straight quotes, as in S = "100 MVA"; decimals take a point.'
        )
        raise InputError(
            Message("not valid TOML: {cause}", cause=Borrowed(cause)), place=Borrowed(place.rstrip(")")), remedy=remedy
        ) from None
    except (RecursionError, ValueError):
        raise InputError(Message("not valid TOML: a value is too long or nested too deeply")) from None
    version = tables.get("format")
    if version not in (FORMAT, str(FORMAT)):
        cause = (
            Message("this key is missing")
            if version is None
            else Message("this release reads format {own}, not {version!r}", own=FORMAT, version=version)
        )
        is_newer = isinstance(version, int) and version > FORMAT
        remedy = (
            Message("Upgrade Faultbook.") if is_newer else Message("Begin the file with format = {own}.", own=FORMAT)
        )
        raise InputError(cause, place="format", remedy=remedy)
    refuse_unknown_keys(tables, top_keys(), "")
    for name, kind in schema().named.items():
        if kind.shorthand and name in tables:
            entries = as_table(tables[name], name).items()
            tables[name] = {key: each if isinstance(each, dict) else {kind.shorthand: each} for key, each in entries}
    return tables


def _translations(written: object, place: str) -> Texts:
    try:
        return by_language(written)
    except ValueError as error:
        raise InputError(str(error), place=place, remedy=Message('Write {{ uk = "…" }}.')) from None


def _accepted_methods(marking: Marking) -> list[dict[str, str]]:
    """Every mix of the choices under `accept`, as changes to `[method]`."""
    choices: list[list[dict[str, str]]] = []
    for key, values in marking.accept.items():
        words = (getattr(validated(schema().plain["method"], {key: value}, "marking.accept"), key) for value in values)
        choices.append([{}, *({key: word} for word in dict.fromkeys(words))])
    mixes = [{key: value for change in mix for key, value in change.items()} for mix in product(*choices)]
    return [mix for mix in mixes if mix]


def _asked(written: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Ask]]:
    for key, value in written.items():
        step_id = prefix + key
        # TOML reads an unquoted x.G = 1 as a table x with a key G.
        if isinstance(value, dict) and value and not value.keys() & {"points", "tolerance"} and "." not in key:
            yield from _asked(value, f"{step_id}.")
        else:
            yield step_id, validated(Ask, value if isinstance(value, dict) else {"points": value}, f"ask.{step_id}")
