# SPDX-License-Identifier: MIT

"""Enough of a wave of AMD's RDNA 2 to follow a shader's loops and branches.

Only integer arithmetic is computed. Floats, and whatever is loaded, are unknown.
"""

import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

LANES = 64
WORD = (1 << 32) - 1

# A constant, or the names of consecutive registers.
Operand = int | tuple[str, ...]
# A value for each lane, or None where it is unknown.
Lanes = Sequence[int | None]

UNKNOWN: Lanes = (None,) * LANES
EXEC, VCC = ("exec_lo", "exec_hi"), ("vcc_lo", "vcc_hi")


class Bits(NamedTuple):
    """A scalar or a mask of lanes: the bits that are surely set, and those that may be."""

    sure: int
    possible: int

    @property
    def value(self) -> int | None:
        return self.sure if self.sure == self.possible else None


def bits_of(value: int | None) -> Bits:
    return Bits(0, -1) if value is None else Bits(value, value)


def both(a: Bits, b: Bits) -> Bits:
    return Bits(a.sure & b.sure, a.possible & b.possible)


def either(a: Bits, b: Bits) -> Bits:
    return Bits(a.sure | b.sure, a.possible | b.possible)


def invert(a: Bits) -> Bits:
    return Bits(~a.possible, ~a.sure)


def one_of(a: Bits, b: Bits) -> Bits:
    return Bits(a.sure & b.sure, a.possible | b.possible)


def differ(a: Bits, b: Bits) -> Bits:
    return either(both(a, invert(b)), both(invert(a), b))


def signed(word: int) -> int:
    return word - (word >> 31 << 32)


LOGIC: dict[str, Callable[..., Bits]] = {
    "and": both,
    "or": either,
    "xor": differ,
    "not": invert,
    "andn2": lambda a, b: both(a, invert(b)),
    "orn2": lambda a, b: either(a, invert(b)),
    "xnor": lambda a, b: invert(differ(a, b)),
}

# By the mnemonic without its unit and its type. The type says whether the operands are signed.
ARITHMETIC: dict[str, Callable[..., Any]] = {
    "mov": lambda a: a,
    "abs": abs,
    "add": operator.add,
    "add3": lambda a, b, c: a + b + c,
    "sub": operator.sub,
    "subrev": lambda a, b: b - a,
    "mul": operator.mul,
    "mul_lo": operator.mul,
    "mul_hi": lambda a, b: a * b >> 32,
    "mad": lambda a, b, c: a * b + c,
    "min": min,
    "max": max,
    "min3": min,
    "max3": max,
    "med3": lambda *three: sorted(three)[1],
    "and": operator.and_,
    "or": operator.or_,
    "xor": operator.xor,
    "and_or": lambda a, b, c: a & b | c,
    "lshl": lambda a, b: a << (b & 31),
    "lshr": lambda a, b: a >> (b & 31),
    "ashr": lambda a, b: a >> (b & 31),
    "lshlrev": lambda b, a: a << (b & 31),
    "lshrrev": lambda b, a: a >> (b & 31),
    "ashrrev": lambda b, a: a >> (b & 31),
    "lshl_add": lambda a, b, c: (a << b) + c,
    "lshl_or": lambda a, b, c: a << b | c,
    "add_lshl": lambda a, b, c: (a + b) << c,
    "lshl1_add": lambda a, b: 2 * a + b,
    "lshl2_add": lambda a, b: 4 * a + b,
    "lshl3_add": lambda a, b: 8 * a + b,
    "lshl4_add": lambda a, b: 16 * a + b,
    "bfm": lambda width, first: ((1 << width) - 1) << first,
    "cmp_eq": operator.eq,
    "cmp_lg": operator.ne,
    "cmp_ne": operator.ne,
    "cmp_lt": operator.lt,
    "cmp_le": operator.le,
    "cmp_gt": operator.gt,
    "cmp_ge": operator.ge,
}


@dataclass(frozen=True)
class Instruction:
    mnemonic: str
    # Without its unit and its type, as in "add".
    verb: str
    is_signed: bool
    # It works on whole words of integers, each lane on its own.
    is_plain: bool
    operands: tuple[Operand, ...]

    def compute(self, *words: int | None) -> int | None:
        known = [signed(word) if self.is_signed else word for word in words if word is not None]
        if len(known) < len(words) or not self.is_plain or self.verb not in ARITHMETIC:
            return None
        return int(ARITHMETIC[self.verb](*known)) & WORD


def is_vector(name: str) -> bool:
    return name[0] == "v" and name[1:].isdigit()


def simplify(values: Lanes) -> Lanes:
    """Most registers are unknown throughout, and that is quick to test for."""
    return UNKNOWN if values.count(None) == LANES else values


def read_operand(text: str) -> Operand:
    if match := re.fullmatch(r"([sv])\[(\d+):(\d+)\]", text):
        return tuple(f"{match[1]}{i}" for i in range(int(match[2]), int(match[3]) + 1))
    if re.fullmatch(r"-?\d+|0x[\da-f]+", text):
        return int(text, 0)
    named: dict[str, Operand] = {"exec": EXEC, "vcc": VCC, "null": 0}
    return named.get(text, (text,))


def read_instruction(line: str) -> Instruction:
    mnemonic, _, rest = line.partition(" ")
    mnemonic = re.sub(r"_e(32|64)$", "", mnemonic)
    operands = [read_operand(text.split()[0]) for text in rest.split(",") if text]
    verb, kind = re.findall(r"^[a-z]+_(.*?)(?:_nc)?((?:_[biuf]\d+)*(?:_sdwa|_dpp)?)$", mnemonic)[0]
    if verb in ("movk", "addk", "mulk") and isinstance(operands[1], int):
        constant = signed(operands[1] << 16 & WORD) >> 16
        operands[1:] = operands[:1] * (verb != "movk") + [constant]
        verb = verb[:-1]
    if verb.startswith("cmpk") and isinstance(operands[1], int):
        operands[1] = signed(operands[1] << 16 & WORD) >> 16 if "_i" in kind else operands[1]
        verb = verb.replace("cmpk", "cmp")
    is_plain = re.fullmatch(r"(_[biu](24|32))+", kind) is not None
    return Instruction(mnemonic, verb.replace("cmpx", "cmp"), "_i" in kind, is_plain, tuple(operands))


@dataclass
class Wave:
    """A register that is missing is unknown."""

    scalars: dict[str, Bits] = field(default_factory=dict)
    vectors: dict[str, Lanes] = field(default_factory=dict)
    # SCC is set if this is not zero.
    condition: tuple[str, ...] = ("scc",)

    def copy(self) -> "Wave":
        return Wave(dict(self.scalars), dict(self.vectors), self.condition)

    def merge(self, other: "Wave") -> None:
        """Keeps what holds in both."""
        self.settle_condition()
        other.settle_condition()
        names = self.scalars.keys() & other.scalars.keys()
        self.scalars = {name: one_of(self.scalars[name], other.scalars[name]) for name in names}
        for name, own in self.vectors.items():
            others = other.vectors.get(name, UNKNOWN)
            if own is not others:
                self.vectors[name] = simplify([a if a == b else None for a, b in zip(own, others)])

    def settle_condition(self) -> None:
        sure, possible = self.read(self.condition)
        self.scalars["scc"] = Bits(int(sure != 0), int(possible != 0))
        self.condition = ("scc",)

    def read(self, operand: Operand) -> Bits:
        if isinstance(operand, int):
            return bits_of(operand)
        if operand == ("src_scc",):
            self.settle_condition()
            operand = self.condition
        sure = possible = 0
        for name in reversed(operand):
            word = self.scalars.get(name, (0, WORD))
            sure, possible = sure << 32 | word[0], possible << 32 | word[1]
        return Bits(sure, possible)

    def read_word(self, operand: Operand) -> int | None:
        value = self.read(operand).value
        return None if value is None else value & WORD

    def write(self, operand: Operand, bits: Bits) -> None:
        assert isinstance(operand, tuple)
        if self.condition != ("scc",) and set(operand) & set(self.condition):
            self.settle_condition()
        for i, name in enumerate(operand):
            self.scalars[name] = Bits(bits.sure >> 32 * i & WORD, bits.possible >> 32 * i & WORD)

    def read_lanes(self, operand: Operand) -> Lanes:
        if isinstance(operand, tuple) and is_vector(operand[0]):
            return self.vectors.get(operand[0], UNKNOWN)
        word = self.read_word(operand)
        return UNKNOWN if word is None else (word,) * LANES

    def write_lanes(self, name: str, values: Lanes) -> None:
        old = self.vectors.get(name, UNKNOWN)
        if values is not old:
            self.vectors[name] = simplify(choose(self.read(EXEC), values, old))

    def forget(self, operand: Operand) -> None:
        for name in operand if isinstance(operand, tuple) else ():
            if is_vector(name):
                self.write_lanes(name, UNKNOWN)
            else:
                self.write((name,), bits_of(None))


def choose(mask: Bits, if_set: Lanes, if_clear: Lanes) -> Lanes:
    if mask.sure == (1 << LANES) - 1 or if_set is if_clear:
        return if_set
    return [
        a if mask.sure >> lane & 1 or a == b else None if mask.possible >> lane & 1 else b
        for lane, (a, b) in enumerate(zip(if_set, if_clear))
    ]


def run_scalar(wave: Wave, instruction: Instruction) -> None:
    verb, (target, *sources) = instruction.verb, instruction.operands
    assert isinstance(target, tuple) or verb.startswith("cmp")
    if verb.startswith("cmp"):
        wave.condition = ("scc",)
        holds = instruction.compute(*map(wave.read_word, instruction.operands))
        wave.write(wave.condition, Bits(0, 1) if holds is None else bits_of(holds))
    elif verb == "mov":
        wave.write(target, wave.read(sources[0]))
    elif verb == "cselect":
        if_set, if_clear, scc = *map(wave.read, sources), wave.read(("src_scc",)).value
        wave.write(target, one_of(if_set, if_clear) if scc is None else if_set if scc else if_clear)
    elif verb.endswith("_saveexec"):
        active, mask = wave.read(EXEC), wave.read(sources[0])
        wave.write(target, active)
        wave.write(EXEC, LOGIC[verb.removesuffix("_saveexec")](mask, active))
        wave.condition = EXEC
    elif verb in LOGIC and isinstance(target, tuple):
        wave.write(target, LOGIC[verb](*map(wave.read, sources)))
        wave.condition = target
    else:
        wave.write(target, bits_of(instruction.compute(*map(wave.read_word, sources))))
        if not verb.startswith(("mul", "bfm", "brev", "ff1")):
            wave.condition = ("scc",)
            wave.write(wave.condition, Bits(0, 1))


def compute_lanes(wave: Wave, instruction: Instruction, operands: Sequence[Operand]) -> Lanes:
    if not instruction.is_plain:
        return UNKNOWN
    sources = [wave.read_lanes(operand) for operand in operands]
    if any(source is UNKNOWN for source in sources):
        return UNKNOWN
    return [instruction.compute(*words) for words in zip(*sources)]


def run_vector(wave: Wave, instruction: Instruction) -> None:
    verb, (target, *sources) = instruction.verb, instruction.operands
    if verb.startswith("cmp"):
        holds = list(enumerate(compute_lanes(wave, instruction, instruction.operands[-2:])))
        sure = sum(1 << lane for lane, result in holds if result == 1)
        possible = sum(1 << lane for lane, result in holds if result != 0)
        is_exec = instruction.mnemonic.startswith("v_cmpx")
        wave.write(EXEC if is_exec else target, both(Bits(sure, possible), wave.read(EXEC)))
        return

    if isinstance(target, int):
        return
    if verb == "swap" and isinstance(sources[0], tuple):
        first, second = map(wave.read_lanes, instruction.operands)
        wave.write_lanes(target[0], second)
        wave.write_lanes(sources[0][0], first)
    elif instruction.mnemonic == "v_lshrrev_b64" and sources[0] == 0:
        # The compiler's way to copy two registers.
        source = sources[1]
        pair: list[Operand] = [source, 0] if isinstance(source, int) else [(name,) for name in source]
        for name, values in zip(target, [wave.read_lanes(half) for half in pair]):
            wave.write_lanes(name, values)
    elif instruction.mnemonic == "v_cndmask_b32":
        if_clear, if_set = map(wave.read_lanes, sources[:2])
        wave.write_lanes(target[0], choose(wave.read(sources[2]), if_set, if_clear))
    elif verb.startswith("mbcnt") and sources[0] == -1:
        # The lanes below each, in one half of the wave.
        below = [min(lane, 32) if verb == "mbcnt_lo" else max(lane - 32, 0) for lane in range(LANES)]
        sums = [None if b is None else a + b for a, b in zip(below, wave.read_lanes(sources[1]))]
        wave.write_lanes(target[0], sums)
    elif verb == "readfirstlane":
        values, active = wave.read_lanes(sources[0]), wave.read(EXEC).possible
        candidates = {value for lane, value in enumerate(values) if active >> lane & 1}
        wave.write(target, bits_of(candidates.pop() if len(candidates) == 1 else None))
    elif verb in ARITHMETIC and len(target) == 1:
        wave.write_lanes(target[0], compute_lanes(wave, instruction, sources))
    else:
        wave.forget(target)
        # Their second operand is the carry.
        if "_co" in verb:
            wave.forget(sources[0])


def run_load(wave: Wave, instruction: Instruction, argument: int, table: Mapping[int, int]) -> None:
    """Push constants are all @argument. @table has the words at some offsets of a buffer."""
    target, _, offset = instruction.operands
    assert isinstance(target, tuple)
    for i, name in enumerate(target):
        word = table.get(offset + 4 * i) if isinstance(offset, int) else None
        wave.write((name,), bits_of(word if "buffer" in instruction.verb else argument))
