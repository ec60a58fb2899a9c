//! Ground SMT queries, independent of any solver. Every assertion says where it came from.
//!
//! Names are the datatype `atom(Int) | bin(left: Name, right: Name)`.

use fungi_index::{Atom, Index, Prop, Var};

use crate::OrderedSet;
use crate::horn::HornClause;

/// A position in [`SmtQuery::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub usize);

/// A position in [`SmtQuery::symbols`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SymbolId(pub usize);

/// A term or formula. Its operands come before it in the query.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Bool(bool),
    Not(NodeId),
    And(Vec<NodeId>),
    Or(Vec<NodeId>),
    Equal(NodeId, NodeId),
    Less(NodeId, NodeId),
    Number(u32),
    Sum(Vec<NodeId>),
    /// A position in [`SmtQuery::atoms`].
    Atom(usize),
    Bin(NodeId, NodeId),
    IsBin(NodeId),
    Left(NodeId),
    Right(NodeId),
    Apply(SymbolId, Vec<NodeId>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Range {
    Bool,
    Int,
    Name,
}

/// An uninterpreted function. All its arguments are names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    pub meaning: Meaning,
    pub arity: usize,
    pub range: Range,
}

/// What a symbol stands for. One that stands for a set takes the would-be member last.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    /// A variable under these projections; `true` is `snd`.
    Unknown(Var, Vec<bool>),
    /// A star, as a function of the names in it.
    Star(Index),
    /// The fewest steps in which such a star reaches a name.
    Rank(Index),
    /// The number of nodes in a name.
    Size,
    /// Stands in for a set or function that is an argument. Equal arguments have equal codes.
    Code(Index),
    /// An abbreviation, numbered within its query.
    Auxiliary(usize),
}

/// Why an assertion is true of every counterexample.
#[derive(Clone, Debug)]
pub enum Origin {
    /// One part of the goal fails.
    Goal,
    /// The hypothesis at this position in the entailment, for these names.
    Hypothesis { position: usize, at: Vec<Index> },
    /// A proposition that an earlier step proved, for these names.
    Lemma { lemma: Prop, at: Vec<Index> },
    /// The counterexample is a smallest one, so the goal holds for these names if they are smaller.
    Induction { at: Vec<Index> },
    /// A member of a star is in its seed, or one step from a member.
    Unfolding { star: Index, at: Index },
    /// A star holds its seed and is closed under its step.
    Closure { star: Index, at: Vec<Index> },
    /// A set that has a member has a smallest one.
    Least { set: Index, at: Index },
    /// These names witness that `member` is in an image.
    Image { member: Index, at: Vec<Index> },
    /// Two arguments have one code, or differ somewhere.
    Extensionality(Index, Index),
    /// The definition of size.
    Size,
    /// Names a term so that its value can be read from a model.
    Readout,
}

#[derive(Clone, Debug)]
pub struct Assertion {
    pub formula: NodeId,
    pub origin: Origin,
}

/// A conjunction of ground assertions.
#[derive(Clone, Debug)]
pub struct SmtQuery {
    atoms: OrderedSet<Atom>,
    symbols: OrderedSet<Symbol>,
    nodes: OrderedSet<Node>,
    assertions: Vec<Assertion>,
    /// The clause that it negates, at Skolem constants.
    pub(crate) negated: HornClause,
}

pub(crate) const FALSE: NodeId = NodeId(0);
pub(crate) const TRUE: NodeId = NodeId(1);

impl SmtQuery {
    pub fn atoms(&self) -> impl ExactSizeIterator<Item = &Atom> {
        self.atoms.iter()
    }

    pub fn symbols(&self) -> impl ExactSizeIterator<Item = &Symbol> {
        self.symbols.iter()
    }

    pub fn nodes(&self) -> impl ExactSizeIterator<Item = &Node> {
        self.nodes.iter()
    }

    pub fn assertions(&self) -> &[Assertion] {
        &self.assertions
    }

    pub(crate) fn negating(negated: HornClause) -> SmtQuery {
        let nodes = [Node::Bool(false), Node::Bool(true)].into_iter().collect();
        SmtQuery {
            atoms: OrderedSet::default(),
            symbols: OrderedSet::default(),
            nodes,
            assertions: Vec::new(),
            negated,
        }
    }

    pub(crate) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0]
    }

    pub(crate) fn is_name(&self, id: NodeId) -> bool {
        match self.node(id) {
            Node::Apply(symbol, _) => self.symbols[symbol.0].range == Range::Name,
            node => matches!(node, Node::Atom(_) | Node::Bin(..) | Node::Left(_) | Node::Right(_)),
        }
    }

    pub(crate) fn add(&mut self, node: Node) -> NodeId {
        NodeId(self.nodes.insert_full(node).0)
    }

    pub(crate) fn atom(&mut self, atom: &Atom) -> NodeId {
        let position = self.atoms.insert_full(atom.clone()).0;
        self.add(Node::Atom(position))
    }

    pub(crate) fn symbol(&mut self, meaning: Meaning, arity: usize, range: Range) -> SymbolId {
        SymbolId(self.symbols.insert_full(Symbol { meaning, arity, range }).0)
    }

    pub(crate) fn apply(&mut self, meaning: Meaning, arguments: Vec<NodeId>, range: Range) -> NodeId {
        let symbol = self.symbol(meaning, arguments.len(), range);
        self.add(Node::Apply(symbol, arguments))
    }

    pub(crate) fn auxiliary(&mut self, range: Range) -> NodeId {
        self.apply(Meaning::Auxiliary(self.symbols.len()), Vec::new(), range)
    }

    pub(crate) fn not(&mut self, formula: NodeId) -> NodeId {
        match *self.node(formula) {
            Node::Bool(value) => self.add(Node::Bool(!value)),
            Node::Not(inner) => inner,
            _ => self.add(Node::Not(formula)),
        }
    }

    pub(crate) fn and(&mut self, formulas: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.connect(formulas, TRUE, FALSE, Node::And)
    }

    pub(crate) fn or(&mut self, formulas: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.connect(formulas, FALSE, TRUE, Node::Or)
    }

    fn connect(
        &mut self,
        formulas: impl IntoIterator<Item = NodeId>,
        neutral: NodeId,
        absorbing: NodeId,
        connective: fn(Vec<NodeId>) -> Node,
    ) -> NodeId {
        let mut formulas: Vec<NodeId> = formulas.into_iter().filter(|formula| *formula != neutral).collect();
        formulas.sort_unstable();
        formulas.dedup();
        match formulas[..] {
            [] => neutral,
            [only] => only,
            _ if formulas.contains(&absorbing) => absorbing,
            _ => self.add(connective(formulas)),
        }
    }

    pub(crate) fn implies(&mut self, premise: NodeId, conclusion: NodeId) -> NodeId {
        let unless = self.not(premise);
        self.or([unless, conclusion])
    }

    pub(crate) fn equal(&mut self, a: NodeId, b: NodeId) -> NodeId {
        if a == b { TRUE } else { self.add(Node::Equal(a.min(b), a.max(b))) }
    }

    pub(crate) fn less(&mut self, a: NodeId, b: NodeId) -> NodeId {
        if a == b { FALSE } else { self.add(Node::Less(a, b)) }
    }

    pub(crate) fn sum(&mut self, terms: Vec<NodeId>) -> NodeId {
        if let [only] = terms[..] { only } else { self.add(Node::Sum(terms)) }
    }

    pub(crate) fn assert(&mut self, formula: NodeId, origin: Origin) {
        if formula != TRUE {
            self.assertions.push(Assertion { formula, origin });
        }
    }

    /// Whether some assertion is literally false, so that no solver is needed.
    pub(crate) fn is_trivially_unsat(&self) -> bool {
        self.assertions.iter().any(|assertion| assertion.formula == FALSE)
    }
}
