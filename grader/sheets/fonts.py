"""STIX General, the font of every sheet. It ships with Matplotlib, so a sheet looks the same everywhere."""

from importlib.util import find_spec
from pathlib import Path

FAMILY = "Faultbook STIX"


def font_file(*, bold: bool = False, italic: bool = False) -> Path:
    # Found without importing Matplotlib, which is slow.
    package = find_spec("matplotlib")
    assert package and package.origin, "Matplotlib is a dependency"
    style = {(False, False): "", (True, False): "Bol", (False, True): "Italic", (True, True): "BolIta"}[bold, italic]
    return Path(package.origin).parent / "mpl-data" / "fonts" / "ttf" / f"STIXGeneral{style}.ttf"
