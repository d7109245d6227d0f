"""Compiles device code for the counter: instrument.py OBJECT COMPILER ARGUMENT...

GCC makes scalar x86-64 code with a call at each load and store. To its assembly this adds a call in each
stretch without a jump that holds FP64 instructions. Sums, products, fused multiply-adds, comparisons, minima,
maxima and roundings count as one, and divisions and roots as eight. Changes of sign and conversions are free.
"""

import re
import subprocess
import sys

OPTIONS = (
    "-std=c++17 -O1 -mfma -mno-red-zone -ffp-contract=off -fno-math-errno -fno-tree-vectorize "
    "-fsanitize=thread --param=tsan-instrument-func-entry-exit=0 -U__SANITIZE_THREAD__ -S -o -"
)
LONG = re.compile(r"\tv(div|sqrt)sd\t")
SHORT = re.compile(
    r"\tv(add|sub|mul|fn?m(add|sub)\d+|u?comi|cmp\w*|min|max|round)sd\t|\t(call|jmp)\tf(min|max)\b"
)
ENDS_STRETCH = re.compile(r"[\w.]+:|\t(j\w+|ret)\b|\tcall\t(?!__tsan)")
CALL = """\
\t.pushsection .data
\t.balign 8
.Lstretch{0}: .quad {1}, 0, 0, 0, 0
\t.popsection
\tpushfq
\tpushq %rdi
\tleaq .Lstretch{0}(%rip), %rdi
\tcall emulator_count_stretch
\tpopq %rdi
\tpopfq
"""


def instrumented(assembly: str) -> str:
    lines = assembly.splitlines(keepends=True)
    stretches: dict[int, int] = {}  # from the line of the first FP64 instruction to the count
    first = None
    for number, line in enumerate(lines):
        if weight := 8 if LONG.match(line) else 1 if SHORT.match(line) else 0:
            first = number if first is None else first
            stretches[first] = stretches.get(first, 0) + weight
        if ENDS_STRETCH.match(line):
            first = None
    for number, count in stretches.items():
        lines[number] = CALL.format(number, count) + lines[number]
    return "".join(lines)


def main() -> None:
    target, compiler, *arguments = sys.argv[1:]
    command = [compiler, *OPTIONS.split(), "-MD", "-MF", f"{target}.d", "-MT", target, *arguments]
    assembly = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    command = [compiler, "-c", "-x", "assembler", "-o", target, "-"]
    subprocess.run(command, input=instrumented(assembly), text=True, check=True)


if __name__ == "__main__":
    main()
