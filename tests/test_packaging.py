"""A checkout finds every file by itself. A wheel has only those that pyproject.toml names."""

import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]


def folder_of(package):
    top = max((name for name in SETTINGS["package-dir"] if f"{package}.".startswith(f"{name}.")), key=len)
    return ROOT.joinpath(SETTINGS["package-dir"][top], *package.removeprefix(top).split("."))


def test_every_file_of_the_product_ships():
    shipped = {
        path
        for package in SETTINGS["packages"]
        for pattern in ("*.py", *SETTINGS["package-data"].get(package, ()))
        for path in folder_of(package).glob(pattern)
    }
    present = {path for folder in SETTINGS["package-dir"].values() for path in (ROOT / folder).rglob("[!.]*.*")}
    assert {path for path in present if path.suffix != ".pyc"} == shipped
