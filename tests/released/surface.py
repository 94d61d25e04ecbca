"""What a program can rely on, read from whichever polysub is imported.

``python -m tests.released.surface > tests/released/VERSION.json``, run at a release, pins that release.
"""

import dataclasses
import hashlib
import importlib
import inspect
import json
import subprocess
import sys

import click

import polysub
from polysub.cli.main import cli

SEEDED = [
    *(f"generate 5 --seed 3 --count 3 --distribution {name}" for name in ("generic", "uniform", "sum")),
    "generate 4 --seed 1 --scale 7 --denominator 3 --types a,b,a,b --names w,x,y,z",
    "generate 13 --seed 2",
    *(f"generate 4 --seed 5 --count 2 --to {name}" for name in ("csv", "tsv", "cats")),
    *(
        f"speckled {goods} --family {family} --seed 7 --value 1,2,5 --value 2,3,4,6 --json"
        for goods in (8, 12, 16)
        for family in ("zchannel", "even")
    ),
    "classify 4 --json",
    "classify 5 --json",
    "classify 6 --through-level 2 --json",
    "generate 5 --seed 4 --count 3 --distribution volume",
    *(f"generate --units 3,2,2 --seed 2 --count 3{more}" for more in ("", " --weak", " --weak --concave")),
    *(f"generate --units 2,2 --seed 6 --count 2 --to {name}" for name in ("csv", "tsv")),
    *(
        f"generate 30 --seed 8 --count 4 --family {family}"
        for family in ("assignment", "laminar", "speckled", "mixed")
    ),
]
KEYS = {
    "classify": "goods through_level polyhedra orbits dimensions orbit_sizes census sha256",
    "speckled": "goods family specks dimension paper levels cross_check values",
}


def parameters(function):
    """Each parameter's kind and default, and its position if it can be passed by position."""
    try:
        listed = inspect.signature(function).parameters.values()
    except ValueError:  # an exception class that adds nothing to the built-in one
        return {}
    return {
        each.name: {
            "kind": each.kind.name,
            "position": None if each.kind in (each.KEYWORD_ONLY, each.VAR_KEYWORD) else position,
            "default": None if each.default is each.empty else repr(each.default),
        }
        for position, each in enumerate(listed)
    }


def members(kind):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    own = [name for base in kind.__mro__ if base.__module__.startswith("polysub") for name in vars(base)]
    special = ("__call__", "__bool__", "__len__", "__iter__", "__contains__", "__and__")
    return sorted({name for name in fields + own if name in special or not name.startswith("_")})


def names():
    """Every public name and member, with its parameters."""
    found = {}
    packages = [name for name in dir(polysub) if inspect.ismodule(getattr(polysub, name))]
    packages.append("valuations.multiunit")
    for module in map(importlib.import_module, ["polysub", *(f"polysub.{name}" for name in packages)]):
        for name in module.__all__:
            thing, place = getattr(module, name), f"{module.__name__}.{name}"
            if isinstance(thing, type) and issubclass(thing, dict):  # a TypedDict of keyword arguments
                found |= {f"{place}.{key}": {} for key in thing.__annotations__}
                continue
            found[place] = parameters(thing) if callable(thing) else {}
            for member in members(thing) if isinstance(thing, type) else ():
                method = getattr(thing, member, None)
                found[f"{place}.{member}"] = parameters(method) if callable(method) else {}
    return found


def commands(command=cli, place="polysub"):
    """Every command, with the spellings of its options, their choices and whether they take a value."""
    found = {place: {}}
    for position, each in enumerate(p for p in command.params if isinstance(p, click.Argument)):
        found[place][f"argument {position}"] = {"required": each.required, "values": each.nargs}
    for each in (p for p in command.params if isinstance(p, click.Option)):
        for spelling in each.opts:
            found[place][spelling] = {
                "required": each.required,
                "values": 0 if each.is_flag else each.nargs,
                "choices": list(getattr(each.type, "choices", ())),
            }
    if isinstance(command, click.Group):
        for name in command.list_commands(None):
            found |= commands(command.get_command(None, name), f"{place} {name}")
    return found


def digest(line, text):
    """The digest of what a command line printed. Keys that its JSON result has gained since do not count."""
    if "--json" in line.split():
        kept = {key: value for key, value in json.loads(text).items() if key in KEYS[line.split()[0]].split()}
        text = json.dumps(kept) + "\n"
    return hashlib.sha256(text.encode()).hexdigest()[:16]


if __name__ == "__main__":
    seeded = {
        line: digest(line, subprocess.check_output([sys.executable, "-m", "polysub", *line.split()]).decode())
        for line in SEEDED
    }
    parts = {"names": names(), "commands": commands(), "seeded": seeded}
    lines = {
        title: ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in part.items())
        for title, part in parts.items()
    }
    print("{\n" + ",\n".join(f' "{title}": {{\n{body}\n }}' for title, body in lines.items()) + "\n}")
