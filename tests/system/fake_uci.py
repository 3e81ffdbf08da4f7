"""A stand-in for OpenWrt's uci, which Debian lacks: the commands that the router scripts use, over two JSON files."""

import json
import os
import re
import sys
from pathlib import Path

stored, staged = (Path(os.environ["CONFIG"], name) for name in ["stored.json", "staged.json"])
values = json.loads(staged.read_text())
command, *arguments = [word for word in sys.argv[1:] if word not in ["-q", "-X"]]
key, _, value = arguments[0].partition("=")
assert re.fullmatch(r"\w+(\.\w+){0,2}", key), key


def within(name):
    return f"{name}.".startswith(f"{key}.")


def replace_package(target, source):
    return {name: it for name, it in target.items() if not within(name)} | {
        name: it for name, it in source.items() if within(name)
    }


if not Path(os.environ["CONFIG"], key.split(".")[0]).exists() or (command in ["get", "delete"] and key not in values):
    sys.exit(1)
match command:
    case "get":
        print(values[key])
    case "show":
        print(
            *(f"{name}={it if name.count('.') == 1 else repr(it)}" for name, it in values.items() if within(name)),
            sep="\n",
        )
    case "set":
        assert key.count(".") == 1 or key.rpartition(".")[0] in values, f"{key} has no section"
        staged.write_text(json.dumps(values | {key: value}))
    case "delete":
        staged.write_text(json.dumps(replace_package(values, {})))
    case "commit":
        stored.write_text(json.dumps(replace_package(json.loads(stored.read_text()), values)))
    case "revert":
        staged.write_text(json.dumps(replace_package(values, json.loads(stored.read_text()))))
    case _:
        sys.exit(f"uci {command} is not known here")
