"""Finding things in a railML 3 file, whose parts refer to each other by id."""

from collections.abc import Iterator, Sequence

from ops.importers.findings import Notes, TrackFileError
from ops.importers.names import Names, readable
from ops.importers.xml_tree import Element
from twin.kernel.texts import say


class Document:
    def __init__(self, root: Element, notes: Notes) -> None:
        self.root, self.notes = root, notes
        found = [e for e in (root, *root.all("infrastructure")) if e.first("topology/netElements/netElement")]
        if not found:
            raise TrackFileError(
                say("this railML 3 file has no netElements. Export its infrastructure with the topology.")
            )
        self.infrastructure = found[0]
        for other in found[1:]:
            notes.add(say("Only the first infrastructure was read; left out"), str(other))
        self._by_id: dict[tuple[str, str], Element] = {}
        seen = set()
        for element in root.descendants():
            if name := element.get("id"):
                if name in seen:
                    notes.add(say("Ids that are used more than once; a reference means the first of its kind"), name)
                seen.add(name)
                self._by_id.setdefault((element.tag, name), element)
        for element in self.infrastructure.descendants():
            for key, value in element.attributes.items():
                if (key == "ref" or key.endswith("Ref")) and value.strip() not in seen:
                    notes.add(
                        say("References to ids that are not in the file are ignored"),
                        say("{element} (line {line})", element=value[:60], line=element.line),
                    )
        states = self.infrastructure.all("infrastructureStates/infrastructureState/elementState")
        self._states = {state.get("refersToElement"): state.get("value") for state in states}

    def find(self, name: str, *tags: str) -> Element | None:
        return next(filter(None, (self._by_id.get((tag, name)) for tag in tags)), None)

    def functional(self, *tags: str) -> list[Element]:
        return [element for tag in tags for element in self.infrastructure.all(f"functionalInfrastructure/*/{tag}")]

    def in_use(self, *tags: str) -> Iterator[Element]:
        """What is only planned is kept: a file that has it describes the layout as it will then be."""
        for element in self.functional(*tags):
            states = {state.get("value") for state in element.all("elementState")}
            states = states or {self._states.get(element.get("id"), "")}
            if states <= {"disabled", "closed", "dismantled", "withdrawn"}:
                self.notes.add(say("Left out, because it is marked as out of use"), str(element))
                continue
            if states <= {"planned", "conceptual"}:
                self.notes.add(say("Kept, though marked as planned"), str(element))
            yield element


def label(element: Element) -> str:
    name = element.first("name")
    return name.get("name")[:200] if name else ""


def refs(element: Element, path: str) -> list[str]:
    return [child.get("ref") for child in element.all(path)]


def designators(element: Element) -> list[str]:
    return [designator.get("entry") for designator in element.all("designator")]


def choose_ids(elements: Sequence[Element], letter: str, names: Names | None = None) -> list[str]:
    candidates = [(label(e), readable(e.get("id"), f"{letter}{n}")) for n, e in enumerate(elements, 1)]
    return (names or Names()).choose(candidates)
