"""The simplex's spanning tree, threaded in depth-first order.

Invariants: `following` and `preceding` form one ring through all nodes, in which the subtree of a
node is the `size[node]` nodes from it to `last[node]`. The root is its own parent.
"""

from typing import NamedTuple

from crewflow_solver.arrays import Indices
from crewflow_solver.kernel.compiler import compiled

ROOT = 0


class Tree(NamedTuple):
    parent: Indices
    # The arc between a node and its parent, whichever way it points.
    arc: Indices
    following: Indices
    preceding: Indices
    last: Indices
    size: Indices


@compiled
def rehang(tree: Tree, top: int, inner: int, outer: int, arc: int, apex: int) -> None:
    """Cut off the subtree of `top`, and hang it by its node `inner` from `outer`, over `arc`.

    `apex` is the lowest common ancestor of `inner` and `outer`; no size changes from there up.
    """
    moved = tree.size[top]
    before, old_last = tree.preceding[top], tree.last[top]
    _thread(tree, before, tree.following[old_last])
    _grow(tree, tree.parent[top], apex, -int(moved))
    _replace_last(tree, tree.parent[top], old_last, before)

    end = _turn_over(tree, top, inner)
    tree.parent[inner], tree.arc[inner], tree.size[inner] = outer, arc, moved

    _thread(tree, end, tree.following[outer])
    _thread(tree, outer, inner)
    _grow(tree, outer, apex, int(moved))
    _replace_last(tree, outer, outer, end)


@compiled
def _turn_over(tree: Tree, top: int, inner: int) -> int:
    """Make `inner` the root of the cut-off subtree of `top`. Returns its new last node."""
    moved = tree.size[top]
    child, node = inner, tree.parent[inner]
    before, end = tree.preceding[inner], tree.last[inner]
    child_last, after = end, tree.following[end]
    child_arc, child_size = tree.arc[inner], tree.size[inner]
    while child != top:
        # Append what is left of the node's subtree without its child's: the parts before and after.
        node_before, node_last = tree.preceding[node], tree.last[node]
        _thread(tree, end, node)
        end = before
        if node_last != child_last:
            _thread(tree, end, after)
            end, after = node_last, tree.following[node_last]
        above, node_arc, node_size = tree.parent[node], tree.arc[node], tree.size[node]
        tree.parent[node], tree.arc[node], tree.size[node] = child, child_arc, moved - child_size
        child, node, before, child_last = node, above, node_before, node_last
        child_arc, child_size = node_arc, node_size
    node = top
    while node != inner:
        tree.last[node] = end
        node = tree.parent[node]
    tree.last[inner] = end
    return int(end)


@compiled
def _thread(tree: Tree, first: int, second: int) -> None:
    tree.following[first] = second
    tree.preceding[second] = first


@compiled
def _grow(tree: Tree, node: int, apex: int, change: int) -> None:
    while node != apex:
        tree.size[node] += change
        node = tree.parent[node]


@compiled
def _replace_last(tree: Tree, node: int, old: int, new: int) -> None:
    while old != new and tree.last[node] == old:
        tree.last[node] = new
        node = tree.parent[node]
