//! The laws of names and sets that the e-graph applies, each under its name.

use std::sync::LazyLock;

use egg::{Applier, Id, Language, PatternAst, Rewrite, SearchMatches, Searcher, Subst, Symbol, Var, rewrite};

use super::language::{Graph, Node};

pub static REWRITES: LazyLock<Vec<Rewrite<Node, ()>>> = LazyLock::new(|| {
    let distribute = |name, operand, applies_to| UnionLaw::Distribute { applies_to, operand }.named(name);
    vec![
        rewrite!("map-empty"; "(map ?f empty)" => "empty"),
        rewrite!("flat-map-empty"; "(flat-map ?f empty)" => "empty"),
        rewrite!("star-empty"; "(star ?f empty)" => "empty"),
        rewrite!("product-empty-left"; "(product empty ?y)" => "empty"),
        rewrite!("product-empty-right"; "(product ?x empty)" => "empty"),
        rewrite!("map-single"; "(map ?f (single ?n))" => "(single (apply ?f ?n))"),
        rewrite!("flat-map-single"; "(flat-map ?f (single ?n))" => "(apply ?f ?n)"),
        rewrite!("product-singles"; "(product (single ?m) (single ?n))" => "(single (bin ?m ?n))"),
        rewrite!("star-star"; "(star ?f (star ?f ?x))" => "(star ?f ?x)"),
        UnionLaw::Flatten.named("union-flatten"),
        distribute("map-union", 1, |node| matches!(node, Node::Map(_))),
        distribute("flat-map-union", 1, |node| matches!(node, Node::FlatMap(_))),
        distribute("star-union", 1, |node| matches!(node, Node::Star(_))),
        distribute("product-union-left", 0, |node| matches!(node, Node::Product(_))),
        distribute("product-union-right", 1, |node| matches!(node, Node::Product(_))),
    ]
});

/// A law about unions of any length, which patterns cannot express. Unions are kept flat and sorted
/// because laws for associativity and commutativity would flood the graph.
#[derive(Clone, Copy)]
enum UnionLaw {
    /// Splices in nested unions, sorts, and drops repeats and `{}`.
    Flatten,
    /// Moves a union out of one operand of an operator.
    Distribute { applies_to: fn(&Node) -> bool, operand: usize },
}

/// One part of the union that a law produces.
enum Part {
    Class(Id),
    New(Node),
}

impl UnionLaw {
    fn named(self, name: &str) -> Rewrite<Node, ()> {
        Rewrite::new(name, self, self).expect("a union law has no pattern variables")
    }

    fn parts(self, graph: &Graph, node: &Node) -> Option<Vec<Part>> {
        match (self, node) {
            (UnionLaw::Flatten, Node::Union(parts)) => {
                let spliced =
                    parts.iter().flat_map(|part| flat_parts(graph, *part).unwrap_or(std::slice::from_ref(part)));
                let flat = sorted(graph, spliced.copied());
                (flat.len() < 2 || *flat != **parts).then(|| flat.into_iter().map(Part::Class).collect())
            }
            (UnionLaw::Distribute { applies_to, operand }, _) if applies_to(node) => {
                let around = |part: &Id| {
                    let mut copy = node.clone();
                    copy.children_mut()[operand] = *part;
                    Part::New(copy)
                };
                let parts = flat_parts(graph, node.children()[operand]).filter(|parts| !parts.is_empty())?;
                Some(parts.iter().map(around).collect())
            }
            _ => None,
        }
    }

    /// Takes one node of a class only: the others are equal to it, and would give equal results.
    fn result(self, graph: &Graph, class: Id) -> Option<(&Node, Vec<Part>)> {
        let rewritten = |node| Some((node, self.parts(graph, node)?));
        match (self, flat_union(graph, class)) {
            (UnionLaw::Flatten, Some(flat)) => rewritten(flat),
            (UnionLaw::Distribute { .. }, Some(_)) => None,
            (_, None) => graph[class].iter().find_map(rewritten),
        }
    }

    /// The very term that the law rewrites. An explanation must start from it, and not from just any
    /// term of its class.
    fn redex(self, graph: &mut Graph, mut node: Node) -> Id {
        for (position, child) in node.children_mut().iter_mut().enumerate() {
            let is_opened = !matches!(self, UnionLaw::Distribute { operand, .. } if operand != position);
            if let Some(union) = flat_union(graph, *child).filter(|_| is_opened).cloned() {
                *child = graph.add_uncanonical(union);
            }
        }
        graph.add_uncanonical(node)
    }
}

/// The shortest union in a class that has no union as a part.
fn flat_union(graph: &Graph, class: Id) -> Option<&Node> {
    let is_union = |node: &Node| matches!(node, Node::Union(_) | Node::Empty);
    let is_flat = |node: &&Node| is_union(node) && node.all(|part| !graph[part].iter().any(is_union));
    graph[class].iter().filter(is_flat).min_by_key(|node| (node.len(), !node.children().is_sorted()))
}

fn flat_parts(graph: &Graph, class: Id) -> Option<&[Id]> {
    flat_union(graph, class).map(Node::children)
}

fn sorted(graph: &Graph, classes: impl Iterator<Item = Id>) -> Vec<Id> {
    let mut classes: Vec<Id> = classes.map(|class| graph.find(class)).collect();
    classes.sort_unstable();
    classes.dedup();
    classes
}

impl Searcher<Node, ()> for UnionLaw {
    fn search_eclass_with_limit(&self, graph: &Graph, eclass: Id, limit: usize) -> Option<SearchMatches<'_, Node>> {
        let applies = limit > 0 && self.result(graph, eclass).is_some();
        applies.then(|| SearchMatches { eclass, substs: vec![Subst::default()], ast: None })
    }

    fn vars(&self) -> Vec<Var> {
        Vec::new()
    }
}

impl Applier<Node, ()> for UnionLaw {
    fn apply_one(
        &self,
        graph: &mut Graph,
        class: Id,
        _: &Subst,
        _: Option<&PatternAst<Node>>,
        name: Symbol,
    ) -> Vec<Id> {
        let Some((node, parts)) = self.result(graph, class) else { return Vec::new() };
        let is_explaining = graph.are_explanations_enabled();
        let redex = is_explaining.then(|| node.clone()).map_or(class, |node| self.redex(graph, node));
        let add = |part| match part {
            Part::Class(class) => class,
            Part::New(node) => graph.add_uncanonical(node),
        };
        let parts: Vec<Id> = parts.into_iter().map(add).collect();
        // Sorting is a step of its own in an explanation.
        let parts = if is_explaining { parts } else { sorted(graph, parts.into_iter()) };
        let union = match parts[..] {
            [] => graph.add(Node::Empty),
            [only] => only,
            _ => graph.add_uncanonical(Node::Union(parts.into())),
        };
        if graph.union_trusted(redex, union, name) { vec![class] } else { Vec::new() }
    }
}
