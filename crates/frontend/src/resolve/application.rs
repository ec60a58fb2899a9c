//! Applies an index function to arguments, with every implicit conversion.

use std::collections::VecDeque;

use fungi_index::{Index, Sort, Var};

pub enum ApplyError {
    /// The argument at this position is one too many.
    Surplus(usize),
    /// The argument at this position does not have the sort that is wanted.
    Argument(usize, Sort),
    /// A function was given a set for a name, but its results, of this sort, cannot be collected.
    Unmappable(Sort),
}

/// Arguments still to be passed, each with its position in the source.
type Queue = VecDeque<(usize, Index)>;

/// Sets that were given for names, each with the variable that ranges over it.
type Ranges = Vec<(Var, Index)>;

pub fn apply(function: Index, args: Vec<Index>) -> Result<Index, ApplyError> {
    let mut queue: Queue = args.into_iter().enumerate().collect();
    let (mut applied, mut ranges) = (function, Ranges::new());
    while let Some((position, arg)) = queue.pop_front() {
        let Some((domain, range)) = applied.sort().as_function() else { return Err(ApplyError::Surplus(position)) };
        let passed = match (take_argument(domain, arg.clone(), &mut queue, &mut ranges), arg.components()) {
            (Some(passed), _) => passed,
            // A curried function takes a pair one component at a time.
            (None, Some((first, second))) if range.as_function().is_some() => {
                queue.push_front((position, second));
                queue.push_front((position, first));
                continue;
            }
            (None, _) => return Err(ApplyError::Argument(position, domain.clone())),
        };
        applied = Index::apply(applied, passed);
    }
    if ranges.is_empty() { Ok(applied) } else { union_over(applied, &ranges) }
}

/// An argument of sort `domain`: `first`, or for a pair, `first` with those that follow it.
fn take_argument(domain: &Sort, first: Index, queue: &mut Queue, ranges: &mut Ranges) -> Option<Index> {
    let known_ranges = ranges.len();
    if let Some(coerced) = coerce_argument(domain, &first, ranges) {
        return Some(coerced);
    }
    ranges.truncate(known_ranges);
    let (left, right) = domain.as_pair().filter(|_| !queue.is_empty())?;
    let left = take_argument(left, first, queue, ranges)?;
    let (_, next) = queue.pop_front()?;
    Some(Index::pair(left, take_argument(right, next, queue, ranges)?))
}

fn coerce_argument(domain: &Sort, arg: &Index, ranges: &mut Ranges) -> Option<Index> {
    match (domain, arg.components()) {
        _ if domain == arg.sort() => Some(arg.clone()),
        (Sort::Nm, _) if arg.is_set() => {
            let var = Var::fresh("x", Sort::Nm);
            ranges.push((var.clone(), arg.clone()));
            Some(var.index())
        }
        (Sort::Pair(left, right), Some((first, second))) => {
            Some(Index::pair(coerce_argument(left, &first, ranges)?, coerce_argument(right, &second, ranges)?))
        }
        _ => arg.coerce(domain),
    }
}

/// The union of `applied` over the ranges. A partial application waits for its other arguments.
fn union_over(applied: Index, ranges: &Ranges) -> Result<Index, ApplyError> {
    match applied.sort() {
        Sort::Nm | Sort::NmSet => Ok(ranges.iter().rev().fold(applied, |body, (var, set)| body.for_each(var, set))),
        Sort::Fn(domain, _) => {
            let var = Var::fresh(if **domain == Sort::Nm { "y" } else { "Y" }, (**domain).clone());
            Ok(Index::lambda(&var, &union_over(Index::apply(applied, var.index()), ranges)?))
        }
        other => Err(ApplyError::Unmappable(other.clone())),
    }
}
