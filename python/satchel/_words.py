"""Bit-vectors, and regular constraints on ranges of indices."""

from collections.abc import Callable
from functools import reduce

from ._build import Const, Consts, Mapper, tabulated
from ._native import SatchelError
from ._sorts import INT, BitVecSort, Sort
from ._terms import Apply, Expr, Operand, Val, alike, operator


def word_sort(width: int | Sort) -> Sort:
    return width if isinstance(width, Sort) else BitVecSort(width)


def BitVec(name: str, width: int | Sort) -> Expr:
    return Const(name, word_sort(width))


def BitVecs(names: str, width: int | Sort) -> list[Expr]:
    return Consts(names, word_sort(width))


def BitVecVal(value: int, width: int | Sort) -> Expr:
    return Val(value, word_sort(width))


def unsigned(name: str) -> Callable[[Operand, Operand], Expr]:
    return lambda left, right: Apply(name, *alike(left, right))


ULT, ULE, UGT, UGE = map(unsigned, ["bvult", "bvule", "bvugt", "bvuge"])
UDiv, URem, LShR = map(unsigned, ["bvudiv", "bvurem", "bvlshr"])


def Extract(high: int, low: int, word: Expr) -> Expr:
    return Apply(f"(_ extract {high} {low})", word)


def ZeroExt(bits: int, word: Expr) -> Expr:
    return Apply(f"(_ zero_extend {bits})", word)


def SignExt(bits: int, word: Expr) -> Expr:
    return Apply(f"(_ sign_extend {bits})", word)


def BV2Int(word: Expr, is_signed: bool = False) -> Expr:
    return Apply("sbv_to_int" if is_signed else "ubv_to_int", word)


def Int2BV(number: Operand, width: int) -> Expr:
    return Apply(f"(_ int_to_bv {width})", number)


def Concat(*parts: Expr) -> Expr:
    """Of bit-vectors, sequences or regular expressions."""
    if not parts:
        raise SatchelError("there is nothing to concatenate")
    return reduce(lambda left, right: Apply(operator("concatenation", left), left, right), parts)


def At(holds: Mapper) -> Expr:
    """The regular expression for one index of which something holds."""
    return Apply("re.at", tabulated(holds, INT))


def Star(regex: Expr) -> Expr:
    return Apply("re.*", regex)


def Plus(regex: Expr) -> Expr:
    return Apply("re.+", regex)


def Option(regex: Expr) -> Expr:
    return Apply("re.opt", regex)


def Loop(regex: Expr, least: int, most: int = 0) -> Expr:
    """So many times over; a `most` of 0 is no limit."""
    return Apply(f"(_ re.loop {least} {most or ''})", regex)


def InRe(lo: Operand, hi: Operand, regex: Expr) -> Expr:
    """That the indices from `lo` up to, but without, `hi` spell a word of `regex`."""
    return Apply("array.in_re", lo, hi, regex)
