"""Replaces a vector by its running sums, again and again."""


def running_sums(values: list[int]) -> list[int]:
    total = 0
    sums = []
    for value in values:
        total = (total + value) % 1_000_003
        sums.append(total)
    return sums


def rounds(count: int, values: list[int]) -> list[int]:
    for _ in range(count):
        values = running_sums(values)
    return values


print(rounds(1_000, list(range(10_000)))[9_999])
