"""Fails if files or folders of a Rust crate import each other in a circle.

    python3 tools/import_circles.py src

Within each folder, its files and subfolders are compared. A name that `mod.rs` only passes on counts for the file
that defines it. Unit tests may import anything.
"""

import graphlib
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

Module = tuple[str, ...]


def without_tests(text: str) -> str:
    return re.sub(r"//.*", "", text.split("#[cfg(test)]\nmod tests {")[0])


def expand(tree: str) -> Iterator[Module]:
    """The paths in a `use` tree such as `a::{b, c::d}`."""
    open_groups: list[Module] = [()]
    path: Module = ()
    for token in re.findall(r"\w+|[{},*]", re.sub(r"\bas \w+", "", tree) + ","):
        if token == "{":
            open_groups.append(open_groups[-1] + path)
            path = ()
        elif token in ",}":
            if path:
                yield open_groups[-1] + path
            path = ()
            if token == "}":
                open_groups.pop()
        else:
            path += (token,)


class Crate:
    def __init__(self, root: Path) -> None:
        self.texts: dict[Module, str] = {}
        for file in sorted(root.rglob("*.rs")):
            if file.stem not in ("main", "tests", "testing"):
                parts = file.relative_to(root).with_suffix("").parts
                self.texts[parts[:-1] if file.stem in ("mod", "lib") else parts] = without_tests(file.read_text())

    def absolute(self, module: Module, path: Module) -> Module | None:
        """Nothing for a path into another crate."""
        if path[0] == "crate":
            return path[1:]
        if path[0] not in ("self", "super") and (*module, path[0]) not in self.texts:
            return None
        while path and path[0] in ("self", "super"):
            module, path = module[:-1] if path[0] == "super" else module, path[1:]
        return module + path

    def uses(self, module: Module, pattern: str = r"\buse ([\w\s:{},*]*);") -> Iterator[Module]:
        for tree in re.findall(pattern, self.texts[module]):
            for path in expand(tree):
                if (found := self.absolute(module, path)) is not None:
                    yield found

    def definer(self, path: Module) -> Module:
        """The module that defines what `path` names."""
        module = next(path[:length] for length in range(len(path), -1, -1) if path[:length] in self.texts)
        for passed_on in self.uses(module):
            if passed_on[-1:] == path[len(module) : len(module) + 1] and passed_on != path[: len(passed_on)]:
                return self.definer(passed_on)
        return module

    def imports(self, module: Module) -> set[Module]:
        private = self.uses(module, r"(?m)^\s*use ([\w\s:{},*]*);")
        inline = self.uses(module, r"(?<!use )\b((?:crate|super)(?:::\w+)+)\b(?!::)")
        return {self.definer(path) for path in [*private, *inline]}

    def circles(self) -> Iterator[list[str]]:
        graphs: dict[Module, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        for module in self.texts:
            for other in self.imports(module) - {module}:
                shared = 0
                while module[shared : shared + 1] == other[shared : shared + 1]:
                    shared += 1
                importer, imported = ("/".join((*it, "mod.rs")[: shared + 1]) for it in (module, other))
                graphs[module[:shared]][importer].add(imported)
        for graph in graphs.values():
            try:
                graphlib.TopologicalSorter(graph).prepare()
            except graphlib.CycleError as error:
                yield error.args[1][::-1]


def main() -> int:
    circles = list(Crate(Path(sys.argv[1])).circles())
    for circle in circles:
        print("these import each other in a circle:", " -> ".join(circle))
    return 1 if circles else 0


if __name__ == "__main__":
    sys.exit(main())
