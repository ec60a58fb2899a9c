"""The total length of some Collatz sequences."""


def length(n: int) -> int:
    steps = 0
    while n != 1:
        n = n // 2 if n % 2 == 0 else 3 * n + 1
        steps += 1
    return steps


def total(count: int) -> int:
    result = 0
    for n in range(count, 0, -1):
        result += length(n)
    return result


print(total(100_000))
