"""Counts in words."""

from collections import Counter


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def flagged(codes: Counter[int], meanings: dict[int, str]) -> str:
    kinds = [f"{n:,} {meanings[code].replace('_', ' ')}" for code, n in codes.items() if code and n]
    return f"{codes.total() - codes[0]:,} ({', '.join(kinds)})" if kinds else "0"
