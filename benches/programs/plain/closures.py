"""Makes, composes and calls closures."""

from collections.abc import Callable

Step = Callable[[int], int]


def compose(f: Step, g: Step) -> Step:
    return lambda x: g(f(x))


def adder(n: int) -> Step:
    return lambda x: x + n


def apply_all(count: int) -> int:
    value = 0
    for left in range(count, 0, -1):
        step = compose(adder(left), lambda x: x % 1_000_003)
        value = step(step(value))
    return value


print(apply_all(1_000_000))
