"""Looking into a solver's files."""

from typing import TYPE_CHECKING, Any

from fepost.errors import InputError
from fepost.model import summary
from fepost.model.reading import read
from fepost.report import data
from fepost.text import File

if TYPE_CHECKING:
    pass


def info(*sources: File) -> dict[str, Any]:
    """What the files hold and what was skipped, in their own units."""
    return data.plain(summary.contents(read(*sources)))


def probe(
    *sources: File, case: int | str, element: int | str | None = None, node: int | str | None = None
) -> dict[str, Any]:
    """One element's stress or one node's displacement, in global axes and the files' own units."""
    if (element is None) == (node is None):
        raise InputError("", "a probe takes one element or one node.", "Give one of the two.")
    model = read(*sources)
    try:
        index = model.case(case)
        found = (
            summary.node_values(model, index, node)
            if node is not None
            else summary.element_values(model, index, str(element))
        )
    except InputError as error:
        raise InputError(error.place or ", ".join(map(str, model.files)), error.cause, error.remedy) from None
    return data.plain(found)
