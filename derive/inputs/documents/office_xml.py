"""The XML of a Word file as a tree whose tags have the usual prefixes: `w:p`, `m:f`."""

from functools import lru_cache
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

# By the end of the namespace's name, which is all that the strict and the transitional schemas share.
_PREFIXES = {"wordprocessingml/2006/main": "w:", "wordprocessingml/main": "w:", "/math": "m:"}
TAKEN_OUT = ("w:del", "w:moveFrom")  # by a tracked change
_OFF = ("0", "false", "off")


def parsed(xml: bytes) -> Element:
    """Attributes, and the tags of other namespaces, have their bare names."""
    builder = TreeBuilder()
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_doctype
    parser.StartElementHandler = lambda tag, attributes: builder.start(
        _prefixed(tag), {name.rpartition(" ")[2]: value for name, value in attributes.items()}
    )
    parser.EndElementHandler = lambda tag: builder.end(_prefixed(tag))
    parser.CharacterDataHandler = builder.data
    parser.Parse(xml, True)
    return builder.close()


def child(element: Element | None, *path: str) -> Element | None:
    for tag in path:
        element = next((each for each in element if each.tag == tag), None) if element is not None else None
    return element


def value(element: Element | None, *path: str, default: str = "") -> str:
    found = child(element, *path)
    return default if found is None else found.get("val", default)


def is_on(element: Element | None, *path: str) -> bool:
    """A switch is on by being there, unless its value says otherwise."""
    found = child(element, *path)
    return found is not None and found.get("val") not in _OFF


@lru_cache(maxsize=1024)
def _prefixed(tag: str) -> str:
    namespace, _, name = tag.rpartition(" ")
    return next((prefix for ending, prefix in _PREFIXES.items() if namespace.endswith(ending)), "") + name


def _refuse_doctype(*_: object) -> None:
    raise ValueError("No word processor writes a doctype, and its entities may expand past any limit")
