"""XML that is read strictly: whatever is not expected is refused, with its line."""

import contextlib
from collections.abc import Collection
from pathlib import Path
from typing import TypeAlias

from lxml import etree

from csplab.errors import InputError
from csplab.formats.files import read_bytes
from csplab.model.expressions import brief

Element: TypeAlias = etree._Element
_REMARKS = "id", "class", "note"  # attributes that never change an element's meaning


class ElementError(InputError):
    def __init__(self, element: Element, message: str) -> None:
        super().__init__(f"line {element.sourceline}: {message}")


def parse(path: Path) -> Element:
    """A file's root element. Entities are never expanded or fetched."""
    parser = etree.XMLParser(
        resolve_entities=False,
        no_network=True,
        huge_tree=True,
        remove_comments=True,
        remove_pis=True,
    )
    data = read_bytes(path)
    if not data.strip():
        raise InputError(f"{path}, line 1: the file is empty")
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        cause = str(error.msg).rpartition(", line ")[0] or error.msg
        raise InputError(f"{path}, line {error.lineno}: malformed XML: {cause}") from None
    if root.getroottree().docinfo.internalDTD is not None:
        raise InputError(f"{path}: a DOCTYPE is not supported")
    return root


class at(contextlib.AbstractContextManager[None]):
    """Give this element's line to an error that has none yet. A generator would be slower."""

    def __init__(self, element: Element) -> None:
        self._element = element

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if isinstance(error, InputError) and not isinstance(error, ElementError):
            raise ElementError(self._element, str(error)) from None


def expect_attributes(element: Element, *known: str) -> None:
    for name in element.keys():  # noqa: SIM118
        if name not in known and name not in _REMARKS and "XMLSchema-instance}" not in str(name):
            raise ElementError(
                element, f"the attribute {name!r} of <{element.tag!s}> is not supported"
            )


def children(element: Element, known: Collection[str]) -> list[Element]:
    """The children of an element that has no text of its own."""
    found = element[:]
    for child in found:
        if child.tag not in known:
            raise ElementError(child, f"<{child.tag!s}> is not supported in <{element.tag!s}>")
    for owner in [element, *found]:
        stray = owner.text if owner is element else owner.tail
        if stray and stray.strip():
            raise ElementError(
                owner, f"unexpected text {brief(stray.strip())!r} in <{element.tag!s}>"
            )
    return found


def text(element: Element, *attributes: str) -> str:
    """The text of an element that has no children, and no attributes but these."""
    expect_attributes(element, *attributes)
    if len(element):
        children(element, ())
    return element.text or ""


def sections(element: Element, known: Collection[str], *needed: str) -> dict[str, Element]:
    """Children by tag, where none may be repeated."""
    found: dict[str, Element] = {}
    for child in children(element, known):
        if found.setdefault(str(child.tag), child) is not child:
            raise ElementError(child, f"<{element.tag!s}> has several <{child.tag!s}> elements")
    for tag in needed:
        if tag not in found:
            raise ElementError(element, f"<{element.tag!s}> needs <{tag}>")
    return found


def attribute(element: Element, name: str) -> str:
    if not (value := element.get(name, "").strip()):
        raise ElementError(element, f"<{element.tag!s}> needs the attribute {name!r}")
    return value
