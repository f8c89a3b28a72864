# SPDX-License-Identifier: GPL-2.0-only
"""Usage: spec_policies.py SPEC

Prints, as C strings, the lines of policies.c for a module that is true to the spec.
"""

import re
import sys

import yaml

with open(sys.argv[1], encoding="utf-8") as file:
    SPEC = yaml.safe_load(file)
DEFINITIONS = {item["name"]: item for item in SPEC["definitions"]}
SETS = {space["name"]: space for space in SPEC["attribute-sets"]}


def number(limit):
    return limit if isinstance(limit, int) else DEFINITIONS[limit]["value"]


def values(attr):
    checks = attr.get("checks", {})
    most = 2 ** int(attr["type"][1:]) - 1
    if "enum" in attr:
        most = len(DEFINITIONS[attr["enum"]]["entries"]) - 1
    return f"{number(checks.get('min', 0))}..{number(checks.get('max', most))}"


def lengths(attr):
    checks = {name: number(limit) for name, limit in attr.get("checks", {}).items()}
    least = checks.get("exact-len", checks.get("min-len", 0))
    most = checks.get("exact-len", checks.get("max-len", ""))
    items = re.match(r"Up to (\S+) \w+\.", attr.get("doc", ""))
    return f"{least}..{least * number(items[1]) if items else most}"


def taken_by(command, space):
    """The names of the attributes that a nest takes in that command's requests."""
    subset = SETS.get(f"{space}-in-{command}") or SETS.get(f"{space}-in-request") or SETS[space]
    return [attr["name"] for attr in subset["attributes"]]


def policy(command, space, names):
    attrs = {attr["name"]: attr for attr in SETS[space]["attributes"]}
    for name in names:
        attr = attrs[name]
        kind = attr["type"]
        if kind in ("string", "binary"):
            yield f"{name} {kind} {lengths(attr)}"
        elif kind in ("flag", "nest"):
            yield f"{name} {kind}"
        else:
            yield f"{name} {kind} {values(attr)}"

        if kind == "nest":
            inner = attr["nested-attributes"]
            yield from (f"{name}.{line}" for line in policy(command, inner, taken_by(command, inner)))


def lines():
    for op in SPEC["operations"]["list"]:
        for mode in (mode for mode in ("do", "dump") if mode in op):
            names = op[mode].get("request", {}).get("attributes", [])
            yield f"{op['name']} {mode}"
            for line in policy(op["name"], op["attribute-set"], names):
                yield f"{op['name']} {mode} {line}"


for text in lines():
    print(f'"{text.replace("-", "_")}",')
