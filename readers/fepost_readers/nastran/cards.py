"""The cards of a deck, taken a column at a time."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from fepost.arrays import Bools, Floats, Ints, spans
from fepost.errors import InputError, Note
from fepost.text import decoded
from fepost.work import threaded
from fepost_readers.nastran import tokens
from fepost_readers.nastran.replication import replicate
from fepost_readers.nastran.source import Source
from fepost_readers.nastran.tokens import BLANK, FIELD_COUNT, FIRST_FIELD, INTEGER, MARKER, NAME, POSITION, REAL, TEXT

_PIECE_BYTES = 1 << 21
_CARD_START = re.compile(rb"\n(?=[A-Za-z])")
_PROSE = re.compile(
    rb"(?!(?: {8}|\t)\s*\w+=)"  # the cards of p-elements go on with lines such as ELSET=101, BY=1
    rb"\s*(?!MON|AE|DTI|DMI|MDL|PARAM|BEGIN|END|UDNAME)(?:[^,\t]{0,40}\S \S|[^\s,]*\s*$)",
    re.IGNORECASE,
)
"""Words separated by single spaces, or one word alone. Only a few cards have free text."""
_NO_DATA = rb"[ \t\r]*(?:(?:\$|#|//)[^\n]*)?\n"
_CONTINUED = re.compile(rb"[^\n]*\n(?:%s)*+(?:\+|\*(?!\*)|[ \t]*,|(?: {8}|\t)[ \t]*[^\s$#/])" % _NO_DATA)


def _code(name: str) -> int:
    return int.from_bytes(name.encode(), "little")


def _runs(names: Ints) -> dict[str, tuple[Ints, Ints]]:
    """For each name, where the runs of its cards start and stop."""
    starts = np.flatnonzero(np.append(True, names[1:] != names[:-1]))[: len(names)]
    stops, order = np.append(starts[1:], len(names)), np.argsort(names[starts], kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(names[starts[order]])) + 1)
    return {tokens.word(int(names[starts[runs[0]]])): (starts[runs], stops[runs]) for runs in groups if len(runs)}


class Deck:
    """All bulk data cards. `deck["GRID"]` gives those of one name."""

    def __init__(self, source: Source) -> None:
        self.source = source
        pieces = self._pieces()
        self._read(pieces, np.zeros(0, np.int64))
        if len(awaited := np.unique(self.table[self.table[:, MARKER] > 255, MARKER] >> 8)):
            self._read(pieces, awaited)  # now that it is known which continuations may stand elsewhere
        start = self.table[:, NAME].astype(np.uint16)
        letter = start.astype(np.uint8)
        is_stray = ((letter == ord("+")) | (letter == ord("*"))) & (start != _code("**"))
        self._check_lines(letter, is_stray)
        self._attach(np.flatnonzero(is_stray))
        if (letter == ord("=")).any() or self.kinds.max(initial=0) >= tokens.SAME:
            replicate(self)
        self._runs = _runs(self.table[:, NAME])
        self.counts = {name: int((stops - starts).sum()) for name, (starts, stops) in self._runs.items()}

    def _read(self, pieces: list[tuple[int, int, int, int]], awaited: Ints) -> None:
        """Each piece has room for its worst case. Pages that are never written take no memory."""
        firsts = np.cumsum([(0, 0), *(piece[2:] for piece in pieces)], axis=0).tolist()
        table = np.empty((firsts[-1][0], 5), np.int64)
        self.kinds: Ints = np.zeros(firsts[-1][1], np.uint8)
        self.values: Floats = np.zeros(firsts[-1][1])

        def tokenise(index: int) -> Ints:
            (start, end, lines, _), first = pieces[index], firsts[index][1]
            cards, text = np.empty((lines, 5), np.int64), np.frombuffer(self.source.text, np.uint8)[start:end].copy()
            fields = self.kinds[first:], self.values[first:]
            cards = cards[: tokens.tokenise(text, awaited, cards, *fields, np.empty(128, np.uint8))]
            cards[:, POSITION] += start
            cards[:, FIRST_FIELD] += first
            return cards

        count = 0
        for cards in threaded("Reading the deck", tokenise, range(len(pieces))):
            table[count : count + len(cards)] = cards
            count += len(cards)
        self.table: Ints = table[:count]

    def _check_lines(self, letter: Ints, is_stray: Bools) -> None:
        """Refuse a line that is neither a card nor a comment if a continuation follows it, or else warn."""
        table, text = self.table, self.source.text
        lettered = (letter >= ord("A")) & (letter <= ord("Z"))
        numbered = (self.kinds.take(table[:, FIRST_FIELD], mode="clip") == INTEGER) & (table[:, NAME] < tokens.RUN_ON)
        first_card = int(np.argmax(lettered & numbered)) if len(table) else 0
        passed_over = []
        for row in np.flatnonzero(~(lettered & numbered) & ~is_stray & (letter != ord("="))).tolist():
            start = int(table[row, POSITION])
            line = text[start : text.find(b"\n", start)].partition(b"$")[0].rstrip()
            is_card = line[:80].lstrip()[:1].isalpha()
            if row > first_card and (not is_card or _PROSE.match(line)) and _CONTINUED.match(text, start):
                cause = "this line is neither a card nor a comment, and a continuation follows it:"
                remedy = "Begin it with $ if it is a comment. Give a card's fields in columns or with commas."
                raise InputError(self.source.place(start), f"{cause}\n    {decoded(line[:80])}", remedy)
            if not is_card:
                passed_over.append(start)
        if passed_over:
            reason = f"{len(passed_over)} line(s) from here on are neither cards nor comments, and were passed over."
            reason += " Check them, and begin each comment with $."
            self.source.warnings.append(Note(self.source.place(passed_over[0]), reason))

    def _pieces(self) -> list[tuple[int, int, int, int]]:
        """Spans of the bulk data that begin with a card's first line, and the most cards and fields in each."""
        source = self.source
        cuts = [source.bulk_start]
        while cut := _CARD_START.search(source.text, cuts[-1] + _PIECE_BYTES, source.bulk_end):
            cuts.append(cut.end())

        def measured(span: tuple[int, int]) -> tuple[int, int, int, int]:
            text = np.frombuffer(source.text, np.uint8)[span[0] : span[1]]
            lines = int(np.count_nonzero(text == ord("\n"))) + 1
            return *span, lines, 8 * lines + int(np.count_nonzero(text == ord(",")))

        return list(threaded("Reading the deck", measured, list(pairwise([*cuts, source.bulk_end]))))

    def __getitem__(self, name: str) -> "Cards":
        if len(name) < 8 and (runs := self._runs.get(tokens.word(_code(name) | tokens.RUN_ON))):
            position = self.table[runs[0][0], POSITION]
            remedy = "Separate the fields with commas, or set each in its own eight columns."
            raise InputError(
                self.source.place(position), f"this {name}'s data starts in the field of its name.", remedy
            )
        return self.without_check(name)

    def without_check(self, name: str) -> "Cards":
        """The cards of this name, for uses that must not refuse the deck. See `out_of_columns`."""
        starts, stops = self._runs.get(name, np.zeros((2, 1), np.int64))
        rows = self.table[starts[0] : stops[0]] if len(starts) == 1 else self.table[spans(starts, stops - starts)]
        return Cards(self, name, rows[:, POSITION], rows[:, FIRST_FIELD].copy(), rows[:, FIELD_COUNT].astype(np.int32))

    def out_of_columns(self) -> list[str]:
        """The names of cards whose data starts in the field of the name, so that their fields are not known."""
        return [name.partition("\0")[0] for name in self.counts if "\0" in name]

    def parameter(self, name: str) -> float | str | None:
        """The value of a PARAM in the case control, or else in the bulk data."""
        pattern = rb"(?im)^[ \t]*PARAM[ \t,]+%s[ \t,]+([^\s,$]+)" % name.encode()
        if found := re.compile(pattern).search(self.source.text, 0, self.source.bulk_start):
            word = found[1].decode("latin-1").upper()
            number = re.fullmatch(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[ED]?([-+]\d+)|[ED](\d+))?", word)
            return float(f"{number[1]}e{number[2] or number[3] or 0}") if number else word
        cards = self.without_check("PARAM")
        cards = cards[cards.holds(0, name)]
        if not len(cards):
            return None
        kinds, values = cards.column(1)
        return float(values[-1]) if kinds[-1] in (INTEGER, REAL) else cards.words(1)[-1]

    def fields(self, row: Ints) -> tuple[Ints, Floats]:
        span = slice(row[FIRST_FIELD], row[FIRST_FIELD] + row[FIELD_COUNT])
        return self.kinds[span], self.values[span]

    def append(self, cards: list[tuple[Ints, Floats]]) -> Ints:
        """Append cards' fields. Return the FIRST_FIELD and FIELD_COUNT of each."""
        counts = np.array([len(kinds) for kinds, _ in cards])
        firsts = len(self.kinds) + np.cumsum(counts) - counts
        self.kinds = np.concatenate([self.kinds, *(kinds for kinds, _ in cards)])
        self.values = np.concatenate([self.values, *(values for _, values in cards)])
        return np.column_stack([firsts, counts])

    def _attach(self, strays: Ints) -> None:
        """Join the continuations that stand apart from their cards, by their markers."""
        table = self.table
        strays = strays[table[strays, NAME] >> 8 != 0]
        waiting = {int(table[row, NAME]) >> 8: row for row in strays}
        if not waiting:
            return
        claiming = np.flatnonzero(np.isin(table[:, MARKER] >> 8, list(waiting)))
        self._refuse_twins(strays, NAME, "begins")
        self._refuse_twins(claiming, MARKER, "ends")
        parents = np.setdiff1d(claiming, strays)
        joined = []
        for parent in parents:
            (kinds, values), marker = self.fields(table[parent]), int(table[parent, MARKER]) >> 8
            while (row := waiting.pop(marker, None)) is not None:
                padding = (0, -len(kinds) % (4 if table[row, NAME] & 255 == ord("*") else 8))
                more_kinds, more_values = self.fields(table[row])
                kinds = np.append(np.pad(kinds, padding), more_kinds)
                values = np.append(np.pad(values, padding), more_values)
                marker = int(table[row, MARKER]) >> 8
            joined.append((kinds, values))
        if joined:
            table[parents, FIRST_FIELD : FIELD_COUNT + 1] = self.append(joined)
        if waiting:
            row = next(iter(waiting.values()))
            cause = f"no card ends with the marker {tokens.word(int(table[row, NAME]))} that this line continues."
            raise InputError(
                self.source.place(table[row, POSITION]), cause, "Make the two markers equal, or blank both."
            )

    def _refuse_twins(self, rows: Ints, column: int, verb: str) -> None:
        rows = rows[np.argsort(self.table[rows, column] >> 8, kind="stable")]
        markers = self.table[rows, column] >> 8
        if len(twins := np.flatnonzero(np.diff(markers) == 0)):
            first, second = (self.source.place(self.table[row, POSITION]) for row in rows[twins[0] :][:2])
            marker = tokens.word(int(markers[twins[0]]))
            cause = (
                f"this card {verb} with the marker +{marker}, and so does the one at {first}. "
                "It is not known which lines belong together."
            )
            raise InputError(second, cause, "Put each continuation directly below its card.")


@dataclass(frozen=True)
class Cards:
    """Cards of one name. Field 0 is the one after the name, and each line has eight."""

    deck: Deck
    name: str
    position: Ints
    first: Ints
    count: Ints

    def __len__(self) -> int:
        return len(self.first)

    def __getitem__(self, rows: slice | np.ndarray) -> "Cards":
        return Cards(self.deck, self.name, self.position[rows], self.first[rows], self.count[rows])

    def column(self, field: int) -> tuple[Ints, Floats]:
        """What this field holds in each card, and its value."""
        skip = min(field, len(self.deck.kinds) - 1)
        kinds = self.deck.kinds[skip:].take(self.first, mode="clip")
        kinds[self.count <= field] = BLANK
        return kinds, self.deck.values[skip:].take(self.first, mode="clip")

    def _filled(self, field: int, most: int, default: float | None, what: str) -> Floats:
        """A column of fields of kinds up to `most`. A default of None makes the field a required one."""
        kinds, values = self.column(field)
        if kinds.max(initial=0) > most or (default is None and not kinds.all()):
            raise self.fault(int(np.argmax((kinds > most) | ((kinds == BLANK) & (default is None)))), field, what)
        if not kinds.all():
            values[kinds == BLANK] = default
        return values

    def reals(self, field: int, default: float | None = 0.0) -> Floats:
        return self._filled(field, REAL, default, "a number")

    def integers(self, field: int, default: int | None = None) -> Ints:
        values = self._filled(field, INTEGER, default, "a whole number")
        if not -1e15 < values.min(initial=0) <= values.max(initial=0) < 1e15:
            raise self.fault(int(np.argmax(np.abs(values) >= 1e15)), field, "a whole number")
        return values.astype(np.int64)

    def real_columns(self, first: int, count: int, default: float = 0.0) -> Floats:
        columns = np.empty((len(self), count))
        for step in range(count):
            columns[:, step] = self.reals(first + step, default)
        return columns

    def integer_columns(self, first: int, count: int, default: int | None = None) -> Ints:
        columns = np.empty((len(self), count), np.int64)
        for step in range(count):
            columns[:, step] = self.integers(first + step, default)
        return columns

    def holds(self, field: int, word: str) -> Bools:
        kinds, values = self.column(field)
        return (kinds == TEXT) & (values.view(np.int64) == _code(word))

    def words(self, field: int) -> list[str]:
        """A column of text; empty where a field holds none."""
        kinds, values = self.column(field)
        codes = np.where(kinds == TEXT, values.view(np.int64), 0).tolist()
        words = {code: tokens.word(code) for code in set(codes)}
        return [words[code] for code in codes]

    def entries(self, row: int) -> list[float | str | None]:
        """All fields of one card: numbers, words, and None for blanks."""
        span = slice(self.first[row], self.first[row] + self.count[row])
        kinds, values = self.deck.kinds[span], self.deck.values[span]
        if (kinds > TEXT).any():
            raise self.fault(row, int(np.argmax(kinds > TEXT)), "a number or a word")
        return [
            None if kind == BLANK else tokens.word(code) if kind == TEXT else value
            for kind, value, code in zip(kinds.tolist(), values.tolist(), values.view(np.int64).tolist(), strict=True)
        ]

    @cached_property
    def place(self) -> Callable[[int], str]:
        """Says where the card in a row stands. It does not keep the deck's fields in memory."""
        source, position = self.deck.source, self.position.copy()
        return lambda row: source.place(int(position[row]))

    def fault(self, row: int, field: int, what: str) -> InputError:
        """The refusal of a field that does not hold `what`."""
        line = self.deck.source.line(int(self.position[row]))
        where = f"field {field % 8 + 2}" + (f" of continuation {field // 8}" if field >= 8 else "")
        remedy = "Correct it, and check that each value lies in its own columns or between its own commas."
        return InputError(self.place(row), f"{where} of this {self.name} must be {what}:\n    {line}", remedy)
