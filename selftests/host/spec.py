# SPDX-License-Identifier: GPL-2.0-only
"""Usage: spec.py HEADER SPEC SCHEMA

The compiler reads the header's values and the kernel's nlspec.py the spec's, so
that neither is our own interpretation.
"""

import re
import subprocess
import sys
import tempfile

import jsonschema
import yaml
from nlspec import SpecFamily

HEADER, SPEC, SCHEMA = sys.argv[1:]

# The words of the header's comments that are no netlink types.
TYPES = {
    "time": {"type": "u32"},
    "be32": {"type": "u32", "byte-order": "big-endian"},
    "labels": {"type": "binary", "sub-type": "u32"},
    "struct in6_addr": {"type": "binary"},
    "": {"type": "pad"},
}
TYPE_KEYS = ("type", "sub-type", "byte-order", "multi-attr", "enum", "nested-attributes")


def read(path):
    with open(path, encoding="utf-8") as file:
        return file.read()


def c_name(*words):
    return "".join(words).upper().replace("-", "_")


def spec_name(word):
    return word.lower().replace("_", "-")


def compile_values(text):
    """Every name that the header defines, and its value as text."""
    code = re.sub(r"/\*.*?\*/", "", text, flags=re.S)
    names = sorted(set(re.findall(r"\b_*MPROT_\w+", code)))
    source = f'#include <stdio.h>\n#include "{HEADER}"\nint main(void) {{\n'
    for name in names:
        source += f'printf(_Generic({name}, char *: "%s\\n", default: "%u\\n"), {name});\n'
    with tempfile.TemporaryDirectory() as tmp:
        subprocess.run(["cc", "-xc", "-o", f"{tmp}/values", "-"], input=source + "}",
                       text=True, check=True)
        return dict(zip(names, subprocess.check_output([f"{tmp}/values"], text=True).split()))


def differences(header, spec):
    for name in sorted(header.keys() | spec.keys()):
        if header.get(name) != spec.get(name):
            yield f"{name}: the header has {header.get(name)}, the spec {spec.get(name)}"


def attributes(family):
    for space in family.attr_sets.values():
        for attr in space.attrs.values():
            yield c_name(space.yaml["name-prefix"], attr.name), attr


def spec_values(family):
    top = family.yaml
    yield c_name(top["c-family-name"]), top["name"]
    yield c_name(top["c-version-name"]), top["version"]
    for group in top["mcast-groups"]["list"]:
        yield c_name(group["c-define-name"]), group["name"]

    for item in top["definitions"]:
        if item["type"] == "const":
            yield c_name(item["name-prefix"], item["name"]), item["value"]
            continue
        for entry in family.consts[item["name"]].entries.values():
            yield c_name(item["name-prefix"], entry.name), entry.user_value()

    for name, attr in attributes(family):
        yield name, attr.value
    for space in family.attr_sets.values():
        last = max(attr.value for attr in space.attrs.values())
        yield c_name(space.yaml["name-prefix"], "max"), last
        yield c_name("__", space.yaml["name-prefix"], "max"), last + 1

    for op in family.msgs.values():
        yield c_name(top["operations"]["name-prefix"], op.name), op.value
    last = max(op.value for op in family.msgs.values())
    yield c_name(top["cmd-max-name"]), last
    yield c_name(top["cmd-cnt-name"]), last + 1


def comments():
    """The comment of each attribute, or an empty one."""
    return dict(re.findall(r"^\t(MPROT_A_\w+)(?: = \d+)?,\s*?(?:/\* (.*) \*/)?$", read(HEADER), re.M))


def commented_type(name, comment, spaces):
    multi, word, nest = re.match(r"(?:state, )?(multi )?(struct \w+|\w*)(?: \((\w+)\))?",
                                 comment).groups()
    found = dict(TYPES.get(word, {"type": word}))
    enum = re.search(r"enum mprot_(\w+)", comment)
    if multi:
        found["multi-attr"] = True
    if enum:
        found["enum"] = spec_name(enum[1])
    if word == "nest":
        found["nested-attributes"] = nest or next(
            (space for space in spaces if name.endswith(c_name("_", space))), "no such set")
    return found


def listed(op, part):
    """The attributes of an operation's requests or replies."""
    return {name for mode in ("do", "dump")
            for name in op.get(mode, {}).get(part, {}).get("attributes", [])}


def test_valid_by_the_kernels_schema(family):
    validator = jsonschema.Draft7Validator(yaml.safe_load(read(SCHEMA)))
    for error in validator.iter_errors(family.yaml):
        yield f"{'/'.join(map(str, error.path))}: {error.message}"


def test_names_and_values_agree(family):
    spec = {name: str(value) for name, value in spec_values(family)}
    return differences(compile_values(read(HEADER)), spec)


def test_enums_have_the_same_members(family):
    header = {name: re.findall(r"^\t(\w+)", body, re.M)
              for name, body in re.findall(r"^enum (\w+) {(.*?)^};", read(HEADER), re.M | re.S)}
    spec = {item["enum-name"].replace("-", "_"):
            [c_name(item["name-prefix"], entry) for entry in family.consts[item["name"]].entries]
            for item in family.yaml["definitions"] if item["type"] != "const"}
    return differences(header, spec)


def test_types_agree_with_the_comments(family):
    header = {name: commented_type(name, comment, family.attr_sets)
              for name, comment in comments().items()}
    spec = {name: {key: attr[key] for key in TYPE_KEYS if key in attr}
            for name, attr in attributes(family)}
    return differences(header, spec)


def test_references_resolve(family):
    for name, attr in attributes(family):
        for limit in attr.yaml.get("checks", {}).values():
            if isinstance(limit, str) and limit not in family.consts:
                yield f"{name}: there is no constant {limit}"
    for op in family.msgs.values():
        if op.is_async and op.get("mcgrp") not in family.mcast_groups:
            yield f"{op.name} goes to no multicast group"


def test_operations_cover_their_attributes(family):
    notes = comments()
    used = {}
    for op in family.msgs.values():
        space = op.attr_set
        used.setdefault(space.name, set()).update(
            listed(op, "request"), listed(op, "reply"), op.get("event", {}).get("attributes", []))
        for name in listed(op, "request"):
            if notes.get(c_name(space.yaml["name-prefix"], name), "").startswith("state,"):
                yield f"{op.name} takes {name}, which is state"
        if not op.is_async and op.name.endswith("-get") == ("flags" in op):
            yield f"{op.name}: changes need privilege, and nothing else does"

    for space, names in used.items():
        for name in sorted(names ^ (family.attr_sets[space].attrs.keys() - {"pad"})):
            yield f"{name} is in only one of the set {space} and its operations"


def main():
    tests = {name[5:]: test for name, test in globals().items() if name.startswith("test_")}
    family = SpecFamily(SPEC, schema_path="")
    failed = False

    print(f"TAP version 13\n1..{len(tests)}")
    for number, (name, test) in enumerate(tests.items(), 1):
        faults = list(test(family))
        for fault in faults:
            print(f"# {fault}")
        print(f"{'not ok' if faults else 'ok'} {number} {name}")
        failed |= bool(faults)
    return failed


sys.exit(main())
