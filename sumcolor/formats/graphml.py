"""GraphML, with the jobs' attributes.

It is parsed as a stream: NetworkX builds the whole tree first, and names no line in an error.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from xml.parsers import expat

from sumcolor.formats.decoding import decoded
from sumcolor.formats.files import Source
from sumcolor.formats.named_graph import ATTRIBUTES, Listed, NamedGraph
from sumcolor.model import limits
from sumcolor.model.draft import Variant
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.values import shown

_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]{1,80}encoding=["']((?!utf)[\w-]+)""", re.IGNORECASE)
_CUT_OFF = ("no element found", "unclosed token", "partial character")


def parse(source: Source, variant: Variant) -> Instance:
    declared = _DECLARED_ENCODING.match(source.data)
    encoding = source.encoding or (declared[1].decode() if declared else None)
    return _Reader().read(decoded(source.data, encoding)).instance(variant)


class _Reader:
    def __init__(self) -> None:
        self.graph = NamedGraph()
        self.has_graph = False
        self.open_tags: list[str] = []
        # For the id of each key that matters: its attribute, and whose attribute it is.
        self.keys: dict[str, tuple[str, str]] = {}
        self.key = ""
        self.text: list[str] | None = None
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.EntityDeclHandler = self._refuse_entity

    def read(self, text: str) -> NamedGraph:
        body = text.lstrip()
        try:
            self.parser.Parse(body if body.startswith("<?xml") else text, True)
        except expat.ExpatError as error:
            reason = expat.ErrorString(error.code)
            cause = "the file is cut off" if reason in _CUT_OFF else reason
            raise InputError(f"not valid XML: {cause}", f"line {error.lineno}") from None
        except InputError as error:
            raise InputError(error.cause, f"line {self.parser.CurrentLineNumber}") from None
        if not self.has_graph:
            raise InputError("there is no <graph> element")
        return self.graph

    def _start(self, tag: str, attributes: Mapping[str, str]) -> None:
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        parent = self.open_tags[-1] if self.open_tags else ""
        self.open_tags.append(tag)
        if parent == "graph":
            try:
                self._start_in_graph(tag, attributes)
            except KeyError as error:
                raise InputError(f"<{tag}> lacks the attribute {error}") from None
        elif tag == "data" and parent in ("node", "edge"):
            self.key = attributes.get("key", "")
            self._collect_text()
        elif tag == "key":
            self.key, name = attributes.get("id", ""), attributes.get("attr.name", "").lower()
            if (name := name or self.key) in (*ATTRIBUTES, "id"):
                if self.has_graph:
                    raise InputError(f"the <key> of {name!r} must come before the <graph>")
                self.keys[self.key] = name, attributes.get("for", "all")
        elif tag == "default" and parent == "key":
            self._collect_text()
        elif tag == "graph":
            if self.has_graph:
                raise InputError("there is a second or nested <graph>; an instance is one graph")
            self.has_graph = True
        elif not parent and tag != "graphml":
            raise InputError(f"expected <graphml>, not {shown(tag)}")
        limits.check_nesting(len(self.open_tags))

    def _start_in_graph(self, tag: str, attributes: Mapping[str, str]) -> None:
        line = self.parser.CurrentLineNumber
        if tag == "edge":
            self.graph.add_edge(attributes["source"], attributes["target"], line)
            if "id" in attributes:
                self.graph.edges.set_on_last("id", attributes["id"])
        elif tag == "node":
            self.graph.add_vertex(attributes["id"], line)
        elif tag not in ("data", "desc"):
            raise InputError(f"the element {shown(tag)} is not supported in a graph")

    def _collect_text(self) -> None:
        if self.key in self.keys:
            self.text = []
            self.parser.CharacterDataHandler = self.text.append

    def _end(self, _tag: str) -> None:
        tag = self.open_tags.pop()
        if self.text is None:
            return
        value, self.text, self.parser.CharacterDataHandler = "".join(self.text), None, None
        if tag not in ("data", "default") or self.key not in self.keys:
            raise InputError("a job's attribute must be plain text")
        name, owner = self.keys[self.key]
        listed: dict[str, Listed] = {"node": self.graph.vertices, "edge": self.graph.edges}
        for kind, items in listed.items():
            if tag == "default" and owner in (kind, "all"):
                items.defaults[name] = value
            elif tag == "data" and self.open_tags[-1] == kind and items.lines:
                items.set_on_last(name, value)

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise InputError(f"the entity {shown(name)} is declared; entities are not expanded")
