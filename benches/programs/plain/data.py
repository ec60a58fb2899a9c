"""Inserts keys in a persistent search tree, and sums it. Tuples are Python's fastest nodes."""

from typing import TypeAlias

Tree: TypeAlias = "tuple[Tree, int, Tree] | None"


def insert(tree: Tree, key: int) -> Tree:
    if tree is None:
        return (None, key, None)
    left, own, right = tree
    if key < own:
        return (insert(left, key), own, right)
    return (left, own, insert(right, key))


def tree_sum(tree: Tree) -> int:
    if tree is None:
        return 0
    left, own, right = tree
    return tree_sum(left) + own + tree_sum(right)


def fill(key: int, count: int) -> Tree:
    tree: Tree = None
    for _ in range(count):
        tree = insert(tree, key)
        key = key * 48_271 % 2_147_483_647
    return tree


print(sum(tree_sum(fill(seed, 5_000)) for seed in range(60, 0, -1)))
