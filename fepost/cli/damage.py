"""damage."""

from argparse import ArgumentTypeError

from fepost.cli.shared import Commands, Options, answer, command

_NUMBERS = {
    "corrosive_years": ("Y", "csr-2024 and csr-ot: the years without protection"),
    "design_life": ("Y", "default: the rule's, where it has one"),
    "thickness": ("T", "in mm, where the curve depends on it: rs-2020, and isc-2021's curve T"),
    "corrosion_factor": ("K", "rs-2020: 1.5 in a cargo oil tank, 1.1 in a coated ballast tank"),
    "height": ("Z", "rs-2020 and csr-ot: above the baseline, in m; with --draught and --depth"),
    "draught": ("D", "in m"),
    "depth": ("D", "in m"),
    "weibull_shape": ("H", "for rules that leave the loads to you"),
    "cycles": ("N", "the same: in the design life"),
    "reference_cycles": ("N", "the same: the range is exceeded once in so many; default: --cycles"),
}
_OTHERS = ("rules", "length", "curve", "fraction", "environment", "plating", "histogram", "own_curve")


def _histogram(text: str) -> list[tuple[float, float]]:
    try:
        return [(float(share), float(cycles)) for share, cycles in (block.split(":") for block in text.split(","))]
    except ValueError:
        raise ArgumentTypeError("give SHARE:CYCLES for each block, such as 1:1e4,0.5:1e6") from None


def _own_curve(text: str) -> dict[str, float]:
    try:
        return {key.strip(): float(value) for key, value in (item.split("=") for item in text.split(","))}
    except ValueError:
        raise ArgumentTypeError("give KEY=NUMBER for each key, such as log_a=12.164,slope=3") from None


def _damage(options: Options) -> int:
    from fepost.api import damage as api

    found = api.damage(options.range, **{key: getattr(options, key) for key in (*_NUMBERS, *_OTHERS)})
    if options.json:
        return answer(found, True)
    from fepost.report import console

    answer({key: found[key] for key in ("damage", "life")}, False)
    for sentence in (*found.get("notes", ()), *found.get("sources", ())):
        console.say(sentence)
    return 0


def register(commands: Commands) -> None:
    add = command(commands, "damage", _damage, "check one design stress range by hand", "json").add_argument
    add(
        "--rules", required=True, metavar="R", help="isc-2021, csr-2024, csr-ot, rs-2020, dnv-2016, iiw-2008, own-curve"
    )
    add("--range", required=True, type=float, metavar="S", help="in MPa, with its factors applied")
    add("--length", type=float, metavar="L", help="the ship's rule length, in m")
    add("--curve", metavar="C", help="the S-N curve; default: the rule's for welds, where it has one")
    add("--fraction", type=float, default=1.0, metavar="F", help="the share of time; default: 1")
    for key, (metavar, text) in _NUMBERS.items():
        add(f"--{key.replace('_', '-')}", type=float, metavar=metavar, help=text)
    add("--environment", metavar="E", help="dnv-2016: air, cathodic-protection or free-corrosion")
    add("--plating", metavar="P", help="csr-ot: bottom, side, deck, inner-bottom or bulkhead")
    add("--histogram", type=_histogram, metavar="H", help="shares of the range and their cycles: 1:1e4,0.5:1e6")
    add("--own-curve", type=_own_curve, metavar="C", help="log_a=12.164,slope=3,knee_cycles=1e7,second_slope=5")
