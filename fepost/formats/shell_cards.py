"""Shell properties with a new thickness, for the solver that the deck was written for."""

from collections.abc import Mapping
from functools import partial

from fepost.model.mesh import Mesh
from fepost.model.units import Units
from fepost.text import printable

NASTRAN, ABAQUS = "new-properties.bdf", "new-properties.inp"
_HEAD = (
    "Thicknesses that fepost estimates at unchanged forces. Solve again, and check again.",
    "Put each card in place of the one with the same number or set. Only the thickness and the",
    "material are written: carry over any offset, orientation or non-structural mass.",
)

_printable = partial(printable, stand_in="?")


def shell_cards(mesh: Mesh, units: Units, thickness: Mapping[int, float]) -> tuple[str | None, str, list[int]]:
    """A file's name and text, from thicknesses in mm by property; and the properties that have no such card."""
    lines, refused, name = [], [], None
    smeared = set() if mesh.output.smeared is None else set(mesh.shells.property[mesh.output.smeared].tolist())
    for index, size in sorted(thickness.items()):
        card, value = mesh.properties[index], f"{size / units.length:#.6g}"
        material = mesh.materials[card.material] if card.material >= 0 else None
        was = f"was {card.thickness / units.length:g}"
        if (
            card.kind == "PSHELL"
            and index not in smeared
            and card.id is not None
            and material
            and material.id is not None
        ):
            name = NASTRAN
            lines += [f"$ {_printable(card.name)}"] if card.name else []
            lines.append(f"PSHELL,{card.id},{material.id},{value.upper()},{material.id},,{material.id} $ {was}")
        elif card.kind.replace(" ", "").lstrip("*") == "SHELLSECTION" and card.name and material and material.name:
            name, elset = ABAQUS, card.name.rpartition(".")[2] if mesh.nodes.instances else card.name
            elset, steel = (f'"{word}"' if " " in word else word for word in map(_printable, (elset, material.name)))
            lines += [f"** {_printable(card.name)}: {was}", f"*SHELL SECTION, ELSET={elset}, MATERIAL={steel}", value]
        else:
            refused.append(index)
    head = [f"{'$' if name == NASTRAN else '**'} {line}" for line in _HEAD]
    return name, "\n".join([*head, *lines, ""]) if lines else "", refused
