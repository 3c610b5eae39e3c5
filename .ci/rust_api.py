"""Lists what a program may rely on in two versions of the crate, and fails if the later has lost or changed any of it.

usage: rust_api.py RELEASED CURRENT    two folders, each with rustdoc's hdcarp.json and the Cargo.toml
"""

import json
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = dict[str, Any]
# What may be relied on, and its shape.
Promises = Iterator[tuple[str, object]]

# The compiler implements these by itself, and programs cannot name them.
UNSTABLE_TRAITS = {"Freeze", "StructuralPartialEq", "TrivialClone", "UnsafeUnpin"}


class Api:
    def __init__(self, folder: Path) -> None:
        self.crate: Json = json.loads((folder / "hdcarp.json").read_text(encoding="utf-8"))
        self.features: dict[str, list[str]] = tomllib.loads((folder / "Cargo.toml").read_text())["features"]

    def item(self, number: int) -> Json:
        return dict(self.crate["index"][str(number)])

    def shape(self, value: object) -> object:
        """A type or signature without what a caller cannot see: ids, private module paths and argument names."""
        if isinstance(value, list):
            return [self.shape(each) for each in value]
        if not isinstance(value, dict):
            return value
        fields = dict(value)
        if "path" in fields and "id" in fields:
            known = self.crate["paths"].get(str(fields.pop("id")))
            fields["path"] = known["path"][-1] if known else fields["path"].split("::")[-1]
        if "is_c_variadic" in fields:
            fields["inputs"] = [[name == "self", kind] for name, kind in fields["inputs"]]
        return {name: self.shape(each) for name, each in fields.items()}

    def promises(self) -> Promises:
        for name, others in self.features.items():
            yield f"feature {name}", True
            yield from ((f"feature {name} brings {other}", True) for other in others if other in self.features)
        yield from self.of_item("hdcarp", self.item(self.crate["root"]))

    def of_members(self, path: str, members: list[int | None]) -> Promises:
        for place, number in enumerate(members):
            if number is not None and str(number) in self.crate["index"]:
                member = self.item(number)
                name = member["inner"]["use"]["name"] if "use" in member["inner"] else member["name"] or place
                yield from self.of_item(f"{path}::{name}", member)

    def of_item(self, path: str, item: Json) -> Promises:
        ((kind, inner),) = item["inner"].items()
        is_exhaustive = "non_exhaustive" not in json.dumps(item["attrs"])
        if kind == "use":
            yield from self.of_item(path, self.item(inner["id"]))
        elif kind == "module":
            yield from self.of_members(path, inner["items"])
        elif kind in ("struct", "variant"):
            yield f"{kind} {path}", self.shape(inner.get("generics"))
            yield from self.of_fields(path, inner["kind"], is_exhaustive)
        elif kind == "enum":
            yield f"enum {path}", self.shape(inner["generics"])
            names = [self.item(variant)["name"] for variant in inner["variants"]]
            yield from ((f"{path}::{name} as a number", place) for place, name in enumerate(names))
            if is_exhaustive:
                yield f"the whole list of {path}'s variants", names
            yield from self.of_members(path, inner["variants"])
        elif kind == "function":
            header = inner["header"]
            yield f"fn {path}", self.shape([inner["sig"], inner["generics"], header["is_unsafe"], header["is_async"]])
            if header["is_const"]:
                yield f"fn {path} being const", True
        elif kind in ("constant", "assoc_const", "static"):
            yield f"constant {path}", self.shape(inner["type"])
        elif kind in ("struct_field", "type_alias"):
            yield f"{kind} {path}", self.shape(inner)
        else:
            sys.exit(f"{path} is a {kind}, which this check must learn to compare")
        if kind in ("struct", "enum"):
            for number in inner["impls"]:
                yield from self.of_impl(path, self.item(number)["inner"]["impl"])

    def of_fields(self, path: str, layout: str | Json, is_exhaustive: bool) -> Promises:
        body = next(iter(layout.values())) if isinstance(layout, dict) else []
        fields = body["fields"] if isinstance(body, dict) else body
        has_private = body["has_stripped_fields"] if isinstance(body, dict) else None in body
        if is_exhaustive and not has_private:
            yield f"the whole list of {path}'s fields", sorted(self.item(field)["name"] for field in fields)
        yield from self.of_members(path, fields)

    def of_impl(self, path: str, block: Json) -> Promises:
        trait = block["trait"]
        if trait is None:
            yield from self.of_members(path, block["items"])
        elif not (block["blanket_impl"] or block["is_negative"] or trait["path"].split("::")[-1] in UNSTABLE_TRAITS):
            yield f"{path}: impl {json.dumps(self.shape([trait, block['for']]))}", True


def main() -> None:
    released, current = (dict(Api(Path(folder)).promises()) for folder in sys.argv[1:])
    broken = [name for name, shape in released.items() if name not in current or current[name] != shape]
    for name in broken:
        print(f"{'changed' if name in current else 'gone'}: {name}")
    print(f"{len(released) - len(broken)} of the release's {len(released)} items stand; there are now {len(current)}")
    sys.exit(bool(broken))


if __name__ == "__main__":
    main()
