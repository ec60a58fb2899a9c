//! Indices as e-graph terms, and the way back.
//!
//! Lambda-bound variables keep their de Bruijn numbers. No rewrite moves a term across a lambda,
//! so an equality between open terms holds wherever they occur.

use egg::{CostFunction, EGraph, Extractor, Id, Language, define_language};
use fungi_index::{Index, MAX_DEPTH, MAX_SIZE, Param, Sort, Term, Var};
use rustc_hash::FxHashMap;

use crate::OrderedSet;

define_language! {
    pub enum Node {
        "empty" = Empty,
        "bin" = Bin([Id; 2]),
        "single" = Single(Id),
        "union" = Union(Box<[Id]>),
        "product" = Product([Id; 2]),
        "map" = Map([Id; 2]),
        "flat-map" = FlatMap([Id; 2]),
        "star" = Star([Id; 2]),
        "lambda" = Lambda([Id; 2]),
        "apply" = Apply([Id; 2]),
        "pair" = Pair([Id; 2]),
        "first" = First(Id),
        "second" = Second(Id),
        // A position in the table of leaves. Interned strings would be ordered by thread timing.
        Leaf(usize),
    }
}

pub type Graph = EGraph<Node, ()>;

#[derive(PartialEq, Eq, Hash)]
enum Leaf {
    Index(Index),
    Param(Param),
}

/// An e-graph, with what its leaves stand for.
#[derive(Default)]
pub struct Terms {
    pub graph: Graph,
    leaves: OrderedSet<Leaf>,
    added: FxHashMap<Index, Id>,
}

impl Terms {
    pub fn add(&mut self, index: &Index) -> Id {
        if let Some(id) = self.added.get(index) {
            return *id;
        }
        let children: Vec<Id> = index.term().children().map(|child| self.add(child)).collect();
        let both = || [children[0], children[1]];
        let node = match index.term() {
            Term::Var(_) | Term::Bound(..) | Term::Defined(_) | Term::Atom(_) | Term::Unit => {
                self.leaf(Leaf::Index(index.clone()))
            }
            Term::Bin(..) => Node::Bin(both()),
            Term::Single(_) => Node::Single(children[0]),
            Term::Union(parts) if parts.is_empty() => Node::Empty,
            Term::Union(_) => Node::Union(children.into()),
            Term::Product(..) => Node::Product(both()),
            Term::Map(function, _) if *function.sort() == Sort::name_function() => Node::Map(both()),
            Term::Map(..) => Node::FlatMap(both()),
            Term::Star(..) => Node::Star(both()),
            Term::Lambda(param, _) => {
                let param = self.leaf(Leaf::Param(param.clone()));
                Node::Lambda([self.graph.add(param), children[0]])
            }
            Term::Apply(..) => Node::Apply(both()),
            Term::Pair(..) => Node::Pair(both()),
            Term::First(_) => Node::First(children[0]),
            Term::Second(_) => Node::Second(children[0]),
        };
        let id = self.graph.add_uncanonical(node);
        self.added.insert(index.clone(), id);
        id
    }

    fn leaf(&mut self, leaf: Leaf) -> Node {
        Node::Leaf(self.leaves.insert_full(leaf).0)
    }

    /// Terms whose graph records why its classes were joined.
    pub fn explained() -> Terms {
        let graph = Graph::default().with_explanations_enabled().without_explanation_length_optimization();
        Terms { graph, ..Terms::default() }
    }

    /// The operator of a node, or the source text of a leaf.
    pub fn label(&self, node: &Node) -> String {
        let Node::Leaf(leaf) = node else { return node.to_string() };
        match &self.leaves[*leaf] {
            Leaf::Index(index) => index.to_string(),
            Leaf::Param(param) => format!("[{}]", param.sort),
        }
    }

    pub fn reader(&self) -> Reader<'_> {
        Reader { leaves: &self.leaves, best: Extractor::new(&self.graph, UnionsOutermost), bound: Vec::new(), room: 0 }
    }
}

/// Weighs a term so that every rewrite makes it lighter: the operators that distribute over unions
/// multiply. Height breaks ties, which keeps extraction acyclic once weights saturate.
pub struct UnionsOutermost;

impl CostFunction<Node> for UnionsOutermost {
    type Cost = (u64, u32);

    fn cost<C: FnMut(Id) -> (u64, u32)>(&mut self, node: &Node, mut cost_of: C) -> (u64, u32) {
        let (mut sum, mut product, mut height) = (0u64, 1u64, 0);
        for (weight, below) in node.children().iter().map(|child| cost_of(*child)) {
            (sum, product, height) = (sum.saturating_add(weight), product.saturating_mul(weight), height.max(below));
        }
        let weight = match node {
            Node::Empty | Node::Leaf(_) => 2,
            Node::Product(_) | Node::Map(_) | Node::FlatMap(_) | Node::Star(_) => product,
            _ => sum.saturating_add(1),
        };
        (weight, height + 1)
    }
}

/// Reads the lightest term of a class back as an index.
pub struct Reader<'a> {
    leaves: &'a OrderedSet<Leaf>,
    best: Extractor<'a, UnionsOutermost, Node, ()>,
    bound: Vec<Var>,
    room: u32,
}

impl Reader<'_> {
    /// `None` if the term is too large.
    pub fn read(&mut self, class: Id) -> Option<Index> {
        self.bound.clear();
        self.room = MAX_SIZE;
        self.build(class, 0)
    }

    fn build(&mut self, class: Id, depth: u32) -> Option<Index> {
        self.room = self.room.checked_sub(1).filter(|_| depth < MAX_DEPTH)?;
        let node = self.best.find_best_node(class).clone();
        let mut child = |id: Id| self.build(id, depth + 1);
        Some(match node {
            Node::Empty => Index::empty(),
            Node::Bin([a, b]) => Index::bin(child(a)?, child(b)?),
            Node::Single(a) => Index::single(child(a)?),
            Node::Union(parts) => Index::union(parts.iter().map(|part| child(*part)).collect::<Option<Vec<_>>>()?),
            Node::Product([a, b]) => Index::product(child(a)?, child(b)?),
            Node::Map([a, b]) | Node::FlatMap([a, b]) => Index::map(child(a)?, child(b)?),
            Node::Star([a, b]) => Index::star(child(a)?, child(b)?),
            Node::Apply([a, b]) => Index::apply(child(a)?, child(b)?),
            Node::Pair([a, b]) => Index::pair(child(a)?, child(b)?),
            Node::First(a) => child(a)?.components()?.0,
            Node::Second(a) => child(a)?.components()?.1,
            Node::Lambda([param, body]) => {
                let Node::Leaf(param) = self.best.find_best_node(param) else { return None };
                let Leaf::Param(param) = &self.leaves[*param] else { return None };
                self.bound.push(Var::fresh(param.name.clone(), param.sort.clone()));
                let body = self.build(body, depth + 1)?;
                Index::lambda(&self.bound.pop()?, &body)
            }
            Node::Leaf(leaf) => {
                let Leaf::Index(index) = &self.leaves[leaf] else { return None };
                match index.term() {
                    Term::Bound(level, sort) => {
                        self.bound.iter().rev().nth(*level as usize).filter(|var| var.sort() == sort)?.index()
                    }
                    _ => index.clone(),
                }
            }
        })
    }
}
