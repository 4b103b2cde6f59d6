"""XML as a small tree whose elements remember their line, so that every finding can name its place."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from io import StringIO
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler, feature_namespaces
from xml.sax.xmlreader import AttributesNSImpl, InputSource

from defusedxml import DefusedXmlException
from defusedxml.expatreader import DefusedExpatParser

from ops.importers.findings import TrackFileError

_DEEPEST = 100


@dataclass(slots=True, eq=False)
class Element:
    tag: str  # without its namespace
    namespace: str
    line: int
    attributes: dict[str, str]  # those in no namespace
    children: list["Element"] = field(default_factory=list)

    def __str__(self) -> str:
        return f"{' '.join(filter(None, (self.tag, self.get('id'))))} (line {self.line})"

    def get(self, name: str, default: str = "") -> str:
        return self.attributes.get(name, "").strip() or default

    def flag(self, name: str) -> bool | None:
        return {"true": True, "1": True, "false": False, "0": False}.get(self.get(name).lower())

    def number(self, name: str, default: float | None = None) -> float:
        text = self.get(name)
        if not text:
            if default is None:
                raise self.error(f"has no `{name}`")
            return default
        try:
            if math.isfinite(value := float(text)):
                return value
        except ValueError:
            pass
        raise self.error(f'has {name}="{text[:40]}", which is not a number such as 1234.5')

    def all(self, path: str) -> list["Element"]:
        """The elements at a path of tags such as `signals/signal`; `*` is any tag. Extensions do not match."""
        found = [self]
        for tag in path.split("/"):
            found = [child for parent in found for child in parent._own_children() if tag in (child.tag, "*")]
        return found

    def first(self, path: str) -> "Element | None":
        return next(iter(self.all(path)), None)

    def descendants(self) -> Iterator["Element"]:
        for child in self._own_children():
            yield child
            yield from child.descendants()

    def error(self, fault: str) -> TrackFileError:
        return TrackFileError(f"line {self.line}: {' '.join(filter(None, (self.tag, self.get('id'))))} {fault}.")

    def _own_children(self) -> Iterator["Element"]:
        return (c for c in self.children if c.namespace == self.namespace or not (c.namespace and self.namespace))


def parse_xml(text: str) -> Element:
    # Nothing may come before the declaration, but exports do put blanks there. It has done its job by now;
    # blanking it keeps every line and column where it was.
    if declaration := re.match(r"\s*<\?xml\s[^>]*\?>", text):
        text = re.sub(r"[^\r\n]", " ", declaration[0]) + text[declaration.end() :]
    parser = DefusedExpatParser()
    builder = _Builder(parser)
    parser.setFeature(feature_namespaces, True)
    parser.setContentHandler(builder)
    source = InputSource()
    source.setCharacterStream(StringIO(text))
    try:
        parser.parse(source)
    except SAXParseException as error:
        place = f"line {error.getLineNumber()}, column {(error.getColumnNumber() or 0) + 1}"
        raise TrackFileError(f"{place}: not well-formed XML ({error.getMessage()}).") from None
    except DefusedXmlException:
        raise TrackFileError(
            f"line {parser.getLineNumber()}: XML entities and external definitions are not accepted. "
            "Export the file without its DOCTYPE."
        ) from None
    return builder.open[0].children[0]


class _Builder(ContentHandler):
    def __init__(self, parser: DefusedExpatParser) -> None:
        super().__init__()
        self.parser = parser
        self.open = [Element("", "", 0, {})]

    def startElementNS(self, name: tuple[str | None, str], qname: str | None, attrs: AttributesNSImpl) -> None:
        attributes = {key: value for (namespace, key), value in attrs.items() if not namespace}
        element = Element(name[1], name[0] or "", self.parser.getLineNumber() or 0, attributes)
        if len(self.open) > _DEEPEST:
            raise element.error(f"is nested more than {_DEEPEST} deep")
        self.open[-1].children.append(element)
        self.open.append(element)

    def endElementNS(self, name: tuple[str | None, str], qname: str | None) -> None:
        self.open.pop()
