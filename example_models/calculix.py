"""Write a `Structure` as a CalculiX deck, and solve it with ccx."""

import os
import shutil
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from example_models.decks import Field, Structure

_TYPES = {"CQUAD4": ("S4", 4), "CTRIA3": ("S3", 3), "CROD": ("T3D2", 2), "CBAR": ("B31", 2)}
_KNOWN = {*_TYPES, "MAT1", "PSHELL", "PROD", "PBARL", "SPC1", "PLOAD2"}


def _line(*fields: Field) -> str:
    """ccx reads twenty characters of a number."""
    return ", ".join(f"{field:.12g}" if isinstance(field, float) else str(field) for field in fields)


def _elements(model: Structure) -> Iterator[str]:
    """A set for each property. A beam's section holds its orientation, so each orientation has a set too."""
    properties = {fields[0]: (name, fields) for name, fields in model.entries if name in ("PSHELL", "PROD", "PBARL")}
    groups: dict[tuple[Field, ...], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for name, fields in model.entries:
        if name in _TYPES:
            kind, count = _TYPES[name]
            vector = fields[4:] if name == "CBAR" else ()
            if len(fields) != 2 + count + 3 * (name == "CBAR"):
                raise ValueError(f"{name} {fields[0]} has offsets or other fields that are not carried over")
            groups[(fields[1], *vector)][kind].append(_line(fields[0], *fields[2 : 2 + count]))
    names = []
    for number, ((prop, *vector_of_group), kinds) in enumerate(groups.items(), 1):
        names.append(group := f"P{prop}" + (f"-{number}" if vector_of_group else ""))
        for kind, lines in kinds.items():
            yield from (f"*ELEMENT, TYPE={kind}, ELSET={group}", *lines)
        name, fields = properties[prop]
        section = f"ELSET={group}, MATERIAL=M{fields[1]}"
        if name == "PBARL" and fields[3] == "BAR":
            # Nastran's y lies along the section's second dimension, and so does CalculiX's axis 1 here.
            yield from (f"*BEAM SECTION, {section}, SECTION=RECT", _line(fields[9], fields[8]), _line(*vector_of_group))
        elif name == "PBARL":
            raise ValueError(f"PBARL {prop}: only the section BAR is carried over")
        else:
            yield from (f"*{'SHELL' if name == 'PSHELL' else 'SOLID'} SECTION, {section}", _line(fields[2]))
    yield from ("*ELSET, ELSET=EALL", *names)


def deck(model: Structure, title: str, cases: Sequence[str], frd: bool = False) -> str:
    """Step n takes load set n, and no other. A card that cannot be carried over is an error."""
    if unknown := {name for name, _ in model.entries} - _KNOWN:
        raise ValueError(f"these cards are not carried over to CalculiX: {sorted(unknown)}")
    lines = ["*HEADING", title, "*NODE, NSET=NALL", *(_line(number, *at) for at, number in model.nodes.items())]
    for fields in (fields for name, fields in model.entries if name == "MAT1"):
        lines += [f"*MATERIAL, NAME=M{fields[0]}", "*ELASTIC", _line(fields[1], fields[3])]
    fixed = {(node, digit) for name, f in model.entries if name == "SPC1" for node in f[2:] for digit in str(f[1])}
    lines += [*_elements(model), "*BOUNDARY", *sorted(_line(node, digit, digit) for node, digit in fixed)]
    for number, label in enumerate(cases, 1):
        lines += [f"*STEP, NAME={label}", "*STATIC", "*CLOAD, OP=NEW"]
        for (case, node), force in sorted(model.forces.items()):
            lines += [_line(node, axis, size) for axis, size in enumerate(force.tolist(), 1) if case == number and size]
        lines.append("*DLOAD, OP=NEW")
        for fields in (fields for name, fields in model.entries if name == "PLOAD2" and fields[0] == number):
            lines += [_line(shell, "P", fields[1]) for shell in fields[2:]]
        lines += ["*NODE PRINT, NSET=NALL", "U", "*EL PRINT, ELSET=EALL, GLOBAL=YES", "S"]
        lines += ["*NODE FILE, OUTPUT=3D", "U", "*EL FILE", "S"] * frd + ["*END STEP"]
    return "\n".join([*lines, ""])


def solve(path: Path, keep: Sequence[str] = (".dat",)) -> None:
    """Run ccx, from the PATH or the variable CCX, and put its outputs beside the deck."""
    program = shutil.which(os.environ.get("CCX", "ccx"))
    if not program:
        raise SystemExit("ccx is not on the PATH. conda-forge has it, as the package calculix.")
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(path, Path(folder, "model.inp"))
        done = subprocess.run([program, "model"], cwd=folder, capture_output=True, text=True, errors="replace")
        if done.returncode or "*ERROR" in done.stdout:
            raise SystemExit(f"{path}: ccx failed.\n{done.stdout[done.stdout.find('*ERROR') :][:1000]}{done.stderr}")
        for suffix in keep:
            shutil.copy(Path(folder, "model" + suffix), path.with_suffix(suffix))
