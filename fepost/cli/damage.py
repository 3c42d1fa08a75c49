"""damage."""

from fepost.cli.shared import Commands, Options, answer, command


def _damage(options: Options) -> int:
    from fepost.api import damage as api

    given = {key: getattr(options, key) for key in ("rules", "length", "curve", "fraction", "corrosive_years")}
    return answer(api.damage(options.range, **given), options.json)


def register(commands: Commands) -> None:
    add = command(commands, "damage", _damage, "check one design stress range by hand", "json").add_argument
    add("--rules", required=True, metavar="R", help="such as isc-2021")
    add("--range", required=True, type=float, metavar="S", help="in MPa, with its factors applied")
    add("--length", required=True, type=float, metavar="L", help="the ship's rule length, in m")
    add("--curve", metavar="C", help="the S-N curve; default: the rule's for welds")
    add("--fraction", type=float, default=1.0, metavar="F", help="the share of time; default: 1")
    add("--corrosive-years", type=float, metavar="Y", help="for rules that have a corrosive period")
