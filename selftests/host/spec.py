# SPDX-License-Identifier: GPL-2.0-only
"""Usage: spec.py HEADER SPEC YNL-DIR KERNEL-DIR

The compiler reads the header's values and the kernel's nlspec.py the spec's, so
that neither is our own interpretation.
"""

import contextlib
import os
import re
import shutil
import subprocess
import sys
import tempfile

import jsonschema
import yaml
from nlspec import SpecFamily

HEADER, SPEC, YNL, KERNEL = sys.argv[1:]
SCHEMA = f"{YNL}/genetlink-legacy.yaml"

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


def compile_values(header):
    """Every name that the header defines, and its value as text."""
    code = re.sub(r"/\*.*?\*/", "", read(header), flags=re.S)
    names = sorted(set(re.findall(r"\b_*(?:MPROT|MPLS_PROTECT)_\w+", code)))
    source = f'#include <stdio.h>\n#include "{header}"\nint main(void) {{\n'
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


def whole_sets(family):
    return [space for space in family.attr_sets.values() if not space.subset_of]


def attributes(family):
    for space in whole_sets(family):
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
    for space in whole_sets(family):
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


def spec_type(family, attr):
    """As commented_type(), which knows no subsets."""
    found = {key: attr[key] for key in TYPE_KEYS if key in attr}
    if "nested-attributes" in found:
        space = family.attr_sets[found["nested-attributes"]]
        found["nested-attributes"] = space.subset_of or space.name
    return found


@contextlib.contextmanager
def generated(*outputs):
    """A folder with each (MODE, FILE) in it, laid out as the generator expects of a kernel."""
    with tempfile.TemporaryDirectory() as top:
        for folder in ("specs", "uapi"):
            os.mkdir(f"{top}/{folder}")
        open(f"{top}/MAINTAINERS", "x", encoding="utf-8").close()
        shutil.copy(SCHEMA, top)
        spec = shutil.copy(SPEC, f"{top}/specs")
        for mode, file in outputs:
            run(sys.executable, "-B", f"{YNL}/ynl-gen-c.py", "--spec", spec, "--mode", mode,
                "--header" if file.endswith(".h") else "--source", "-o", f"{top}/{file}")
        yield top


def run(*command):
    subprocess.run(command, check=True, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                   env=os.environ | {"MAKEFLAGS": ""})


def test_valid_by_the_kernels_schema(family):
    validator = jsonschema.Draft7Validator(yaml.safe_load(read(SCHEMA)))
    for error in validator.iter_errors(family.yaml):
        yield f"{'/'.join(map(str, error.path))}: {error.message}"


def test_names_and_values_agree(family):
    spec = {name: str(value) for name, value in spec_values(family)}
    return differences(compile_values(HEADER), spec)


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
    spec = {name: spec_type(family, attr) for name, attr in attributes(family)}
    return differences(header, spec)


def test_references_resolve(family):
    for name, attr in attributes(family):
        for limit in attr.yaml.get("checks", {}).values():
            if isinstance(limit, str) and limit not in family.consts:
                yield f"{name}: there is no constant {limit}"
    for op in family.msgs.values():
        # Packets go to one socket.
        if op.is_async and op.name != "punt-ntf" and op.get("mcgrp") not in family.mcast_groups:
            yield f"{op.name} goes to no multicast group"


def test_operations_cover_their_attributes(family):
    notes = comments()
    used = {}
    for op in family.msgs.values():
        space = op.attr_set
        used.setdefault(space.name, set()).update(
            listed(op, "request"), listed(op, "reply"), op.get("event", {}).get("attributes", []))
        for name in listed(op, "request"):
            note = notes.get(c_name(space.yaml["name-prefix"], name), "")
            # A group can be given the record of the one that it stands for.
            if note.startswith("state,") and (op.name, name) != ("group-set", "switch"):
                yield f"{op.name} takes {name}, which is state"
        if not op.is_async and op.name.endswith("-get") == ("flags" in op):
            yield f"{op.name}: changes need privilege, and nothing else does"

    for space, names in used.items():
        for name in sorted(names ^ (family.attr_sets[space].attrs.keys() - {"pad"})):
            yield f"{name} is in only one of the set {space} and its operations"


def test_subsets_are_what_their_names_say(family):
    notes = comments()
    for space in family.attr_sets.values():
        if not space.subset_of:
            continue
        whole, _, use = space.name.partition("-in-")
        if whole != space.subset_of or use not in {"request", "event", *family.ops}:
            yield f"{space.name} is no name for a subset of {space.subset_of}"
        elif use == "event":
            prefix = family.attr_sets[whole].yaml["name-prefix"]
            wanted = {name for name in listed(family.ops[f"{whole}-get"], "reply")
                      if not re.search("not in events|CAP_NET_ADMIN", notes[c_name(prefix, name)])}
            if whole == "net":
                wanted &= listed(family.ops["net-set"], "request")
            for name in sorted(wanted ^ space.attrs.keys()):
                yield f"{name} is in only one of {space.name} and what an event has"


def test_generated_header_agrees(_):
    with generated(("uapi", "uapi.h")) as top:
        # The generator gives constants the family's name, whatever their name-prefix.
        theirs = {name.replace("MPLS_PROTECT_", "MPROT_"): value
                  for name, value in compile_values(f"{top}/uapi.h").items()}
    return differences(compile_values(HEADER), theirs)


def test_generated_policies_compile(_):
    with generated(("uapi", "uapi/mpls_protect.h"), ("kernel", "nl.h"), ("kernel", "nl.c")) as top:
        with open(f"{top}/Kbuild", "x", encoding="utf-8") as file:
            file.write(f"obj-m := nl.o\nccflags-y := -I{top} -Werror\n")
        run("make", "-sC", KERNEL, f"M={top}", "nl.o")
    return []


def faults_of(test, family):
    try:
        return list(test(family))
    except subprocess.CalledProcessError as error:
        return [str(error), *(error.output or "").splitlines()]


def main():
    tests = {name[5:]: test for name, test in globals().items() if name.startswith("test_")}
    family = SpecFamily(SPEC, schema_path="")
    failed = False

    print(f"TAP version 13\n1..{len(tests)}")
    for number, (name, test) in enumerate(tests.items(), 1):
        faults = faults_of(test, family)
        for fault in faults:
            print(f"# {fault}")
        print(f"{'not ok' if faults else 'ok'} {number} {name}")
        failed |= bool(faults)
    return failed


sys.exit(main())
