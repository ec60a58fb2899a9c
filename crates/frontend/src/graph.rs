//! Orders things that depend on each other, and finds their cycles. Nothing here recurses, since a
//! chain of dependencies may be as long as the program.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Code, Diagnostic, Span};

/// A dependency, and the place where it is written.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub target: usize,
    pub span: Span,
}

/// The edges that leave each node.
pub struct Graph(pub Vec<Vec<Edge>>);

/// The most steps of a cycle that its message shows.
const STEPS_SHOWN: usize = 8;

impl Graph {
    /// The strongly connected components, each sorted and after those that it depends on. This is
    /// Tarjan's algorithm.
    pub fn components(&self) -> Vec<Vec<usize>> {
        const UNSEEN: usize = 0;
        const DONE: usize = usize::MAX;
        // For an open node, the least height in `open` that it is known to reach, counted from 1.
        let mut reaches = vec![UNSEEN; self.0.len()];
        let (mut open, mut components) = (Vec::new(), Vec::new());
        for root in 0..self.0.len() {
            let mut path = Vec::new();
            let mut entering = (reaches[root] == UNSEEN).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    open.push(node);
                    reaches[node] = open.len();
                    path.push((node, open.len(), self.0[node].iter().peekable()));
                }
                let Some((node, height, edges)) = path.last_mut() else { break };
                match edges.peek().map(|edge| edge.target) {
                    Some(target) if reaches[target] == UNSEEN => entering = Some(target),
                    Some(target) => {
                        reaches[*node] = reaches[*node].min(reaches[target]);
                        edges.next();
                    }
                    None => {
                        if reaches[*node] == *height {
                            let mut component = open.split_off(*height - 1);
                            component.iter().for_each(|member| reaches[*member] = DONE);
                            component.sort_unstable();
                            components.push(component);
                        }
                        path.pop();
                    }
                }
            }
        }
        components
    }

    /// A shortest cycle through the first node of a component, if it has any.
    fn cycle(&self, component: &[usize]) -> Option<Vec<(usize, Edge)>> {
        let start = *component.first()?;
        let members: FxHashSet<usize> = component.iter().copied().collect();
        let mut reached_by = FxHashMap::default();
        let mut queue = VecDeque::from([start]);
        while let Some(node) = queue.pop_front() {
            for edge in self.0[node].iter().filter(|edge| members.contains(&edge.target)) {
                reached_by.entry(edge.target).or_insert_with(|| {
                    queue.push_back(edge.target);
                    (node, *edge)
                });
            }
        }
        let earlier = |(node, _): &(usize, Edge)| reached_by.get(node).copied().filter(|_| *node != start);
        let mut steps: Vec<_> = std::iter::successors(Some(*reached_by.get(&start)?), earlier).collect();
        steps.reverse();
        Some(steps)
    }

    /// The error for a component that is a cycle, placed in its first node. `verb` names an edge.
    pub fn cycle_error<'a>(
        &self,
        component: &[usize],
        name: impl Fn(usize) -> &'a str,
        verb: &str,
    ) -> Option<Diagnostic> {
        let steps = self.cycle(component)?;
        let ((start, first), others) = steps.split_first()?;
        let through = match others.len() {
            0 => String::new(),
            1 => format!(", through `{}`", name(first.target)),
            count => format!(", through `{}` and {} more", name(first.target), count - 1),
        };
        let error = Diagnostic::new(Code::Cycle, first.span, format!("`{}` {verb} itself{through}", name(*start)));
        Some(others.iter().take(STEPS_SHOWN).fold(error, |error, (node, edge)| {
            error.related(edge.span, format!("`{}` {verb} `{}`", name(*node), name(edge.target)))
        }))
    }
}
