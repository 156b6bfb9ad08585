#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Usage: protocol_spec.py UAPI-FOLDER

Prints each difference between blkgen.yaml and the headers beside it, and fails if there is one.
The kernel's ynl library, found on PYTHONPATH, numbers the spec; the compiler numbers the headers.
"""
import re
import subprocess
import sys
from pathlib import Path

from lib import SpecFamily


def c_name(*words):
    return "_".join(words).replace("-", "_")


def spec_values(spec):
    """Every C name that the spec implies, with its value."""
    yield "blkgen-family-name", f'"{spec.name}"'
    yield "blkgen-family-version", spec["version"]
    for group in spec.mcast_groups:
        yield f"blkgen-mcgrp-{group}", f'"{group}"'
    for message in spec.msgs.values():
        yield f"blkgen-cmd-{message.name}", message.value
    for name, definition in spec.consts.items():
        if definition["type"] == "const":
            yield f"blkgen-{name}", definition["value"]
        elif definition["type"] != "struct":
            for entry in definition.entries.values():
                prefix = definition.get("name-prefix", f"blkgen-{name}-")
                yield prefix + entry.name, entry.user_value()
    for name, attributes in spec.attr_sets.items():
        for _, attribute in attributes.items():
            yield f"blkgen-a-{name}-{attribute.name}", attribute.value
        yield f"blkgen-a-{name}-max", max(attributes.attrs_by_val)


def layout_conditions(name, struct):
    """Members that fill the whole structure leave no room for one that the spec lacks."""
    tag, offset = "struct " + c_name("blkgen", name), 0
    for member in struct:
        field = f"(({tag} *)0)->{c_name(member.name)}"
        yield f"__builtin_offsetof({tag}, {c_name(member.name)}) == {offset}"
        if member.type == "binary":
            yield f"sizeof({field}) == {member.len}"
        else:
            yield f"__builtin_types_compatible_p(typeof({field}), __{member.type})"
        offset += member.len or int(member.type[1:]) // 8
    yield f"sizeof({tag}) == {offset}"


def compiler_complaints(folder, conditions):
    source = "".join(f'_Static_assert({line}, "");\n' for line in conditions)
    result = subprocess.run(
        ["gcc", "-fsyntax-only", "-include", folder / "blkgen.h", "-xc", "-"],
        input=source, capture_output=True, text=True, check=False)
    if result.returncode:
        lines = re.findall(r"^<stdin>:(\d+):\d+: error", result.stderr, re.M)
        yield from [f"not so in C: {conditions[int(n) - 1]}" for n in lines] or [result.stderr]


def type_as_commented(attribute):
    """The words with which the header's comment on this attribute has to start."""
    if attribute.type == "nest":
        return attribute["nested-attributes"]
    if attribute.struct_name:
        repeated = ", for each" if attribute.is_multi else ""
        return "struct " + c_name("blkgen", attribute.struct_name) + repeated
    if attribute.sub_type:
        return attribute.sub_type + "[]"
    if records := re.fullmatch(r"An array of struct (\S+)\.", attribute.get("doc", "")):
        return f"struct {c_name('blkgen', records[1])}[]"
    if "enum" in attribute:
        return f"{attribute.type}: enum {c_name('blkgen', attribute['enum'])}"
    return attribute.type


def type_differences(spec, header):
    form = r"(?:struct )?\w+(?:\[\])?(?:: enum \w+|, for each)?"
    header = header.replace(", optional", "")
    for name, attributes in spec.attr_sets.items():
        for _, attribute in attributes.items():
            constant = c_name("blkgen_a", name, attribute.name).upper()
            comment = re.search(rf"^\t{constant}(?: = \d+)?, /\* ({form})", header, re.M)
            theirs, ours = comment[1] if comment else "pad", type_as_commented(attribute)
            if theirs != ours:
                yield f"{constant} is {theirs} in the header and {ours} in the spec"


def usage_differences(spec):
    """Each attribute is in some message or nest, and messages name no others."""
    defined = {(name, key) for name, attributes in spec.attr_sets.items()
               for key, attribute in attributes.items() if attribute.type != "pad"}
    nested = {spec.attr_sets[name][key].get("nested-attributes") for name, key in defined}
    used = {(op.attr_set.name, key) for op in spec.ops.values()
            for message in op["do"].values() for key in message["attributes"]}
    for name, key in sorted(defined ^ used):
        if name not in nested:
            yield f"{name}.{key} is not both defined and used"


def differences(folder):
    spec = SpecFamily(folder / "blkgen.yaml", schema_path="")
    header = "".join(path.read_text() for path in folder.glob("*.h"))
    code = re.sub(r"/\*.*?\*/", "", header, flags=re.S)
    values = {c_name(name).upper(): value for name, value in spec_values(spec)}
    types = {name: definition for name, definition in spec.consts.items()
             if definition["type"] != "const"}

    in_header = set(re.findall(r"\bBLKGEN_\w+|(?<=\s)blkgen_\w+(?= \{)", code))
    in_spec = set(values) | {c_name("blkgen", name) for name in [*types, "cmd"]}
    yield from (f"{name} is only in the header" for name in sorted(in_header - in_spec))
    yield from (f"{name} is only in the spec" for name in sorted(in_spec - in_header))

    conditions = [f"!__builtin_strcmp({name}, {value})" if isinstance(value, str)
                  else f"{name} == {value}" for name, value in values.items()]
    for name, definition in types.items():
        if definition["type"] == "struct":
            conditions += layout_conditions(name, definition)
    yield from compiler_complaints(folder, conditions)
    yield from type_differences(spec, header)
    yield from usage_differences(spec)


if __name__ == "__main__":
    sys.exit("\n".join(differences(Path(sys.argv[1]))) or None)
