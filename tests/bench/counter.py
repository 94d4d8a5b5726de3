# SPDX-License-Identifier: MIT

"""Counts the instructions that one work group executes, from a listing by Mesa's AMD compiler.

It follows each wave through the listing. Where a branch depends on the picture it follows both
ways, and keeps the cheapest and the dearest. The lanes of a wave are taken to agree there.
"""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import rdna
from rdna import EXEC, LANES, VCC, Instruction, Wave, bits_of

# By how their mnemonics start. The first that matches counts.
UNITS = {
    "vector": ("v_",),
    "shared": ("ds_",),
    "memory": ("image_", "buffer_", "global_", "scratch_"),
    "scalar load": ("s_load", "s_buffer_load"),
    "wait": ("s_waitcnt", "s_clause", "s_nop", "s_inst_prefetch", "s_barrier"),
    "scalar": ("s_",),
}
# Every push constant, so that no block reaches the picture's edge.
LARGE = 1 << 24
MOST_STEPS = 1_000_000

# LLVM's disassembler knows no scalar load that ends in VCC. It takes the load's second word and
# the next instruction for an export, which is then counted as a vector instruction.
LOAD_OVER_VCC = rdna.read_instruction("s_buffer_load_dwordx2 vcc, s[0:3], s0")
UNREAD = rdna.read_instruction("v_nop 0")

# Of instructions, by their mnemonic and also by their unit. Each counts once for a whole wave.
Tally = Counter[str]


class CountError(Exception):
    pass


@dataclass
class Path:
    wave: Wave
    least: Tally = field(default_factory=Counter)
    most: Tally = field(default_factory=Counter)

    def copy(self) -> "Path":
        return Path(self.wave.copy(), self.least.copy(), self.most.copy())

    def merge(self, other: "Path") -> None:
        self.wave.merge(other.wave)
        self.least = min(self.least, other.least, key=weigh)
        self.most = max(self.most, other.most, key=weigh)


def weigh(tally: Tally) -> tuple[int, int]:
    return tally["vector"], tally.total()


def unit_of(mnemonic: str) -> str:
    return next(unit for unit, starts in UNITS.items() if mnemonic.startswith(starts))


@dataclass
class Program:
    code: list[Instruction]
    labels: dict[str, int]
    # It starts with its arguments in this many scalar registers.
    n_arguments: int


def read_program(listing: str) -> Program:
    """@listing has the compiler's own form of the shader, and then the assembly."""
    start = re.search(r"s\[(\d+)\], +v3: \S+ = p_startpgm", listing)
    if not start:
        raise CountError("the listing does not say what the shader starts with")
    program = Program([], {}, int(start[1]) + 1)
    for line in listing[listing.rindex("BB0:"):].splitlines():
        if label := re.fullmatch(r"(BB\d+):", line):
            program.labels[label[1]] = len(program.code)
        elif repeats := re.search(r"then repeated (\d+) times", line):
            program.code += program.code[-1:] * int(repeats[1])
        elif re.match(r"\(invalid instruction\) +; f4", line):
            program.code.append(LOAD_OVER_VCC)
        elif re.match(r"\s+exp ", line):
            program.code.append(UNREAD)
        elif encoded := re.fullmatch(r"\s+(\S.*?)\s*;( [\da-f]{8})+", line):
            program.code.append(rdna.read_instruction(encoded[1]))
    return program


def start_wave(program: Program, group: tuple[int, int], index: int) -> Wave:
    width, height = group
    invocations = range(LANES * index, LANES * (index + 1))
    # The last arguments are the group's column and row, the wave's number from bit 6 up if the
    # shader asks for it, and an offset for spills. These values do whether it asks or not.
    last = [LARGE >> 8, 1, index << 6, 0]
    arguments = [LARGE] * (program.n_arguments - len(last)) + last
    wave = Wave({f"s{i}": bits_of(value) for i, value in enumerate(arguments)})
    wave.vectors = {"v0": [i % width for i in invocations], "v1": [i // width for i in invocations]}
    wave.write(EXEC, bits_of((1 << min(width * height - invocations[0], LANES)) - 1))
    return wave


def decide(path: Path, condition: tuple[str, ...]) -> list[Path]:
    """Splits @path if @condition is in doubt: one has all of those bits set, and one none."""
    sure, possible = path.wave.read(condition)
    if sure == possible:
        return [path]
    other = path.copy()
    path.wave.write(condition, bits_of(possible))
    other.wave.write(condition, bits_of(sure))
    return [path, other]


def branch(path: Path, verb: str, target: int, following: int) -> list[tuple[int, Path]]:
    if verb == "branch":
        return [(target, path)]
    condition = EXEC if "exec" in verb else VCC if "vcc" in verb else path.wave.condition
    if_set, if_clear = (target, following) if verb.endswith(("nz", "1")) else (following, target)
    return [(if_set if way.wave.read(condition).sure else if_clear, way) for way in decide(path, condition)]


def execute(wave: Wave, instruction: Instruction, unit: str, table: Mapping[int, int]) -> None:
    if unit == "vector":
        rdna.run_vector(wave, instruction)
    elif unit == "scalar":
        rdna.run_scalar(wave, instruction)
    elif unit == "scalar load":
        rdna.run_load(wave, instruction, LARGE, table)
    elif re.search("read|load|rtn", instruction.verb):
        wave.forget(instruction.operands[0])


def follow(program: Program, wave: Wave, table: Mapping[int, int]) -> Path:
    """The path that is furthest behind goes on, so that paths meet again as soon as they can."""
    units = [unit_of(instruction.mnemonic) for instruction in program.code]
    end = len(program.code)
    # By their next instruction and their active lanes.
    paths = {(0, 0): Path(wave)}
    for _ in range(MOST_STEPS):
        at, active = min(paths)
        path = paths.pop((at, active))
        if at == end:
            return path
        instruction = program.code[at]
        for tally in path.least, path.most:
            tally[instruction.mnemonic] += 1
            tally[units[at]] += 1

        if instruction.verb == "endpgm":
            path.wave.write(EXEC, bits_of(0))
            ways = [(end, path)]
        elif "branch" in instruction.verb and isinstance(label := instruction.operands[0], tuple):
            ways = branch(path, instruction.verb, program.labels[label[0]], at + 1)
        else:
            execute(path.wave, instruction, units[at], table)
            ways = [(at + 1, way) for way in decide(path, EXEC)]
        for place, way in ways:
            key = place, way.wave.read(EXEC).sure
            if key in paths:
                way.merge(paths[key])
            paths[key] = way
    raise CountError("the length of a loop depends on something that is not known")


def count(listing: str, group: tuple[int, int], table: Mapping[int, int]) -> tuple[Tally, Tally]:
    """The least and the most for a group of that size. @table has known words, by their offset."""
    program = read_program(listing)
    n_waves = (group[0] * group[1] + LANES - 1) // LANES
    paths = [follow(program, start_wave(program, group, i), table) for i in range(n_waves)]
    return sum((path.least for path in paths), Tally()), sum((path.most for path in paths), Tally())
