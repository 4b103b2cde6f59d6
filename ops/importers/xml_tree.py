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
from twin.kernel.texts import say

_DEEPEST = 100


@dataclass(slots=True, eq=False)
class Element:
    tag: str  # without its namespace
    namespace: str
    line: int
    attributes: dict[str, str]  # those in no namespace
    children: list["Element"] = field(default_factory=list)

    def __str__(self) -> str:
        return say("{element} (line {line})", element=self.name, line=self.line)

    @property
    def name(self) -> str:
        return " ".join(filter(None, (self.tag, self.get("id"))))

    def get(self, name: str, default: str = "") -> str:
        return self.attributes.get(name, "").strip() or default

    def flag(self, name: str) -> bool | None:
        return {"true": True, "1": True, "false": False, "0": False}.get(self.get(name).lower())

    def number(self, name: str, default: float | None = None) -> float:
        text = self.get(name)
        if not text:
            if default is None:
                raise self.error(say("{element} has no `{name}`", element=self.name, name=name))
            return default
        try:
            if math.isfinite(value := float(text)):
                return value
        except ValueError:
            pass
        raise self.error(
            say(
                '{element} has {name}="{text}", which is not a number such as 1234.5',
                element=self.name,
                name=name,
                text=text[:40],
            )
        )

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
        return TrackFileError(say("line {line}: {problem}.", line=self.line, problem=fault))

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
        problem = say("not well-formed XML ({reason}).", reason=error.getMessage())
        line, column = error.getLineNumber(), (error.getColumnNumber() or 0) + 1
        raise TrackFileError(
            say("line {line}, column {column}: {problem}", line=line, column=column, problem=problem)
        ) from None
    except DefusedXmlException:
        raise TrackFileError(
            say(
                "line {line}: XML entities and external definitions are not accepted. Export the file without its "
                "DOCTYPE.",
                line=parser.getLineNumber(),
            )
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
            raise element.error(say("{element} is nested more than {n} deep", element=element.name, n=_DEEPEST))
        self.open[-1].children.append(element)
        self.open.append(element)

    def endElementNS(self, name: tuple[str | None, str], qname: str | None) -> None:
        self.open.pop()
