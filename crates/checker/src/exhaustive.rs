//! Finds a value that no pattern of a `match` or `let` covers.

use fungi_frontend::Program;
use fungi_frontend::core::{CtorId, Literal, Pattern, PatternKind, Side};

/// Deciding coverage is exponential at worst, so the search has a budget.
const MAX_CELLS: usize = 20_000_000;

pub enum Coverage {
    Complete,
    /// A pattern, in source syntax, for values that are left out.
    Missing(String),
    TooComplex,
}

/// The patterns must all have one type.
pub fn coverage<'p>(program: &'p Program, patterns: impl Iterator<Item = &'p Pattern>) -> Coverage {
    let rows = patterns.map(|pattern| vec![refutable(pattern)]).collect();
    match (Search { program, budget: MAX_CELLS }).uncovered(rows, 1) {
        Ok(None) => Coverage::Complete,
        Ok(Some(mut example)) => Coverage::Missing(example.pop().unwrap_or_default()),
        Err(OverBudget) => Coverage::TooComplex,
    }
}

/// Patterns still to match, the next one last. `None` matches anything.
type Row<'p> = Vec<Option<&'p Pattern>>;

#[derive(Clone, Copy, PartialEq)]
enum Head {
    Tuple(usize),
    Side(Side),
    Ctor(CtorId),
    Bool(bool),
    /// A number, string or name: no list of these is complete.
    OneOfMany,
}

fn refutable(pattern: &Pattern) -> Option<&Pattern> {
    match &pattern.kind {
        PatternKind::Wildcard | PatternKind::Bind(_) => None,
        PatternKind::Pack { body, .. } => refutable(body),
        _ => Some(pattern),
    }
}

fn split(pattern: &Pattern) -> (Head, &[Pattern]) {
    match &pattern.kind {
        PatternKind::Tuple(parts) => (Head::Tuple(parts.len()), parts),
        PatternKind::Inject(side, body) => (Head::Side(*side), std::slice::from_ref(&**body)),
        PatternKind::Construct { ctor, fields, .. } => (Head::Ctor(*ctor), fields),
        PatternKind::Literal(Literal::Bool(truth), _) => (Head::Bool(*truth), &[]),
        _ => (Head::OneOfMany, &[]),
    }
}

struct OverBudget;

struct Search<'p> {
    program: &'p Program,
    budget: usize,
}

impl<'p> Search<'p> {
    /// Values for `width` columns, the next one last, that no row matches.
    fn uncovered(&mut self, rows: Vec<Row<'p>>, width: usize) -> Result<Option<Vec<String>>, OverBudget> {
        self.budget = self.budget.checked_sub(1 + rows.len() * width).ok_or(OverBudget)?;
        if rows.is_empty() {
            return Ok(Some(vec!["_".to_owned(); width]));
        }
        if rows.iter().any(|row| row.iter().all(Option::is_none)) {
            return Ok(None);
        }
        let present: Vec<Head> = rows.iter().filter_map(|row| row[width - 1]).map(|pattern| split(pattern).0).collect();
        let heads = match present.first() {
            Some(head) => self.siblings(*head),
            None => vec![Head::OneOfMany],
        };
        // Rows that cover an absent head cover the others too, so then it alone needs a look.
        let absent = heads.iter().copied().find(|head| *head == Head::OneOfMany || !present.contains(head));
        for head in absent.map_or(heads, |head| vec![head]) {
            let arity = self.arity(head);
            let rows = rows.iter().filter_map(|row| specialize(row, head, arity)).collect();
            if let Some(mut example) = self.uncovered(rows, width - 1 + arity)? {
                let fields: Vec<String> = example.drain(width - 1..).rev().collect();
                example.push(self.show(head, &fields.join(", ")));
                return Ok(Some(example));
            }
        }
        Ok(None)
    }

    fn siblings(&self, head: Head) -> Vec<Head> {
        match head {
            Head::Tuple(_) | Head::OneOfMany => vec![head],
            Head::Side(_) => vec![Head::Side(Side::Left), Head::Side(Side::Right)],
            Head::Bool(_) => vec![Head::Bool(true), Head::Bool(false)],
            Head::Ctor(CtorId { data, .. }) => (0..self.program.data(data).ctors.len() as u32)
                .map(|position| Head::Ctor(CtorId { data, position }))
                .collect(),
        }
    }

    fn arity(&self, head: Head) -> usize {
        match head {
            Head::Tuple(arity) => arity,
            Head::Side(_) => 1,
            Head::Ctor(ctor) => self.program.ctor(ctor).fields.len(),
            Head::Bool(_) | Head::OneOfMany => 0,
        }
    }

    fn show(&self, head: Head, fields: &str) -> String {
        match head {
            Head::Tuple(_) => format!("({fields})"),
            Head::Side(Side::Left) => format!("inl({fields})"),
            Head::Side(Side::Right) => format!("inr({fields})"),
            Head::Ctor(ctor) if fields.is_empty() => self.program.ctor(ctor).name.to_string(),
            Head::Ctor(ctor) => format!("{}({fields})", self.program.ctor(ctor).name),
            Head::Bool(truth) => truth.to_string(),
            Head::OneOfMany => "_".to_owned(),
        }
    }
}

/// What remains of a row for values that start with `head`, if it can match them.
fn specialize<'p>(row: &Row<'p>, head: Head, arity: usize) -> Option<Row<'p>> {
    let (next, rest) = row.split_last()?;
    let mut rest = rest.to_vec();
    match next.map(split) {
        None => rest.extend(std::iter::repeat_n(None, arity)),
        Some((found, fields)) if found == head && head != Head::OneOfMany => {
            rest.extend(fields.iter().rev().map(refutable));
        }
        Some(_) => return None,
    }
    Some(rest)
}
