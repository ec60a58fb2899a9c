//! Gives variables the least values that meet their bounds, and checks propositions of those values.

use std::rc::Rc;

use fungi_index::{Entailment, Index, Prop, Sort, Term, Var, VarMap};

use super::Questions;
use super::constraint::{Constraint, Goal, Requirement, as_sets};
use super::frame::{Set, any_variable, is_variable, mentions, probes};
use super::refusal::{Checked, Owner, Refusal, unknown};
use super::sets::Evaluator;

/// Inclusions that feed each other this often describe an infinite set.
const MAX_ROUNDS: usize = 32;

/// Among more requirements than this, looking for sinks would cost more than it saves.
const MAX_WITH_SINKS: usize = 64;

fn breaks(written: &Prop, why: String) -> Refusal {
    Refusal::Breaks(format!("`{written}`"), why)
}

fn quoted(index: &Index) -> String {
    format!("`{}`", index.as_set())
}

/// Bounds that leave the least choice come first.
fn freedom(set: &Index) -> u8 {
    match set.term() {
        Term::Var(_) => 0,
        Term::Single(name) if is_variable(name) => 0,
        _ if probes().iter().any(|probe| mentions(set, probe)) => 1,
        _ if !any_variable(set, &mut Index::is_set) => 2,
        _ => 3,
    }
}

impl Evaluator<'_> {
    /// Meets the bounds, the requirements and the other constraints, or says why it cannot. `results`
    /// are the sets that will be asked for afterwards.
    pub fn settle(
        &mut self,
        mut bounds: Vec<(Index, Set)>,
        requirements: &[Rc<Requirement>],
        constraints: Vec<Constraint>,
        results: &[&Index],
        prover: &Questions,
    ) -> Checked<()> {
        let (mut inherited, mut goals) = (Vec::new(), Vec::new());
        for constraint in constraints {
            match constraint {
                Constraint::Bound(index, set) => bounds.push((index, *set)),
                Constraint::Holds(requirement) => inherited.push(requirement),
                Constraint::Goal(goal) => goals.push(goal),
            }
        }
        bounds.sort_by_key(|(index, _)| freedom(index));
        bounds.into_iter().try_for_each(|(index, set)| self.meet_bound(&index, set, prover))?;

        let all: Vec<&Requirement> = requirements.iter().chain(&inherited).map(|each| &**each).collect();
        let (sinks, rest): (Vec<_>, Vec<_>) =
            all.iter().copied().partition(|each| goals.is_empty() && is_sink(&each.prop, &all));
        self.meet_inclusions(&rest, prover)?;
        rest.iter().try_for_each(|each| self.verify(each, prover).map_err(|refusal| refusal.of(&each.owner)))?;
        goals.iter().try_for_each(|goal| self.prove(goal, prover).map_err(|refusal| refusal.of(&goal.owner)))?;
        self.fill_sinks(&sinks, results)
    }

    fn meet_bound(&mut self, index: &Index, set: Set, prover: &Questions) -> Checked<()> {
        if is_variable(index) {
            return self.frame.sets.entry(index.clone()).or_default().absorb(set, self.budget);
        }
        for name in set.names() {
            if !self.include(index, name)? {
                let why = match probes().iter().any(|probe| mentions(index, probe)) {
                    true => format!("a name function gives {} in place of {}", name.abridged(), quoted(index)),
                    false => format!("{} is not in {}", name.abridged(), quoted(index)),
                };
                return Err(Refusal::Breaks("a declared index".to_owned(), why));
            }
        }
        set.infinite
            .into_iter()
            .try_for_each(|part| self.include_all(&Prop::Subset(part.clone(), index.clone()), &part, index, prover))
    }

    /// Whether it mentions a name or function variable that has no value yet.
    fn is_open(&self, index: &Index) -> bool {
        any_variable(index, &mut |variable| {
            !variable.is_set()
                && !self.frame.names.contains_key(variable)
                && !self.frame.functions.contains_key(variable)
        })
    }

    fn extent(&self) -> usize {
        let sets = self.frame.sets.values().map(|set| set.len() + set.infinite.len());
        self.frame.names.len() + self.frame.functions.len() + sets.sum::<usize>()
    }

    /// Repeats the inclusions until a round over all of them changes nothing.
    fn meet_inclusions(&mut self, requirements: &[&Requirement], prover: &Questions) -> Checked<()> {
        let mut inclusions = Vec::from_iter(requirements.iter().filter_map(|each| match &each.prop {
            Prop::Subset(small, large) => Some((each, small, large)),
            _ => None,
        }));
        let Some(&(first, ..)) = inclusions.first() else { return Ok(()) };
        // An open variable on the left waits, since another inclusion may fix it.
        let mut is_patient = true;
        for _ in 0..MAX_ROUNDS {
            let (before, mut has_skipped) = (self.extent(), false);
            for (each, small, large) in &inclusions {
                if is_patient && self.is_open(small) {
                    has_skipped = true;
                    continue;
                }
                self.choose_member(small, large)?;
                self.include_all(&each.written, small, large, prover).map_err(|refusal| refusal.of(&each.owner))?;
            }
            match (self.extent() == before, has_skipped) {
                (true, false) => return Ok(()),
                (true, true) => is_patient = false,
                // A chain of inclusions then settles quickly whichever way it runs.
                (false, _) => inclusions.reverse(),
            }
        }
        Err(Refusal::Unknown(first.written.to_string()).of(&first.owner))
    }

    /// For `m <= large`, where nothing has fixed `m` and `large` cannot grow, makes `m` one of its names.
    fn choose_member(&mut self, small: &Index, large: &Index) -> Checked<()> {
        if let Term::Single(variable) = small.term()
            && is_variable(variable)
            && self.is_open(variable)
            && !self.is_open(large)
            && !any_variable(large, &mut Index::is_set)
            && self.size(large) < usize::MAX
            && let Some(name) = self.members(large)?.pop()
        {
            self.frame.names.insert(variable.clone(), name);
        }
        Ok(())
    }

    fn include_all(&mut self, written: &Prop, small: &Index, large: &Index, prover: &Questions) -> Checked<()> {
        for part in small.parts().iter().filter(|part| !large.parts().contains(part)) {
            if self.size(part) < usize::MAX {
                for name in self.members(part)? {
                    if !self.include(large, &name)? {
                        let why = format!("{} is in {} but not in {}", name.abridged(), quoted(small), quoted(large));
                        return Err(breaks(written, why));
                    }
                }
            } else if is_variable(large) && !mentions(part, large) {
                let set = self.gather(part, &|_| true)?;
                self.frame.sets.entry(large.clone()).or_default().absorb(set, self.budget)?;
            } else {
                self.include_infinite(written, part, large, prover)?;
            }
        }
        Ok(())
    }

    /// Grows `large` towards an infinite set as far as forms show how, and leaves the verdict to the prover.
    fn include_infinite(&mut self, written: &Prop, small: &Index, large: &Index, prover: &Questions) -> Checked<()> {
        let known = self.closed(small)?.simplify();
        for part in known.parts() {
            self.grow_towards(part, large)?;
        }
        if known.parts().iter().all(|part| self.closed(large).is_ok_and(|all| all.simplify().parts().contains(part))) {
            return Ok(());
        }
        self.ask(written, &Prop::Subset(small.clone(), large.clone()), prover)
    }

    /// `small` has no variables.
    fn grow_towards(&mut self, small: &Index, large: &Index) -> Checked<()> {
        if self.size(small) < usize::MAX {
            return self.members(small)?.iter().try_for_each(|name| self.include(large, name).map(drop));
        }
        match (small.term(), large.term()) {
            _ if is_variable(large) => {
                let infinite = &mut self.frame.sets.entry(large.clone()).or_default().infinite;
                infinite.extend((!infinite.contains(small)).then(|| small.clone()));
                Ok(())
            }
            (Term::Union(parts), _) => parts.iter().try_for_each(|part| self.grow_towards(part, large)),
            (Term::Star(_, seed), Term::Star(..)) => self.grow_towards(seed, large),
            (Term::Product(a, b), Term::Product(c, d)) => {
                self.grow_towards(a, c).and_then(|()| self.grow_towards(b, d))
            }
            (_, Term::Union(parts)) => {
                let fixed = |part: &Index| Ok(part == small || (!is_variable(part) && self.closed(part)? == *small));
                if parts.iter().map(fixed).any(|is_there: Checked<bool>| matches!(is_there, Ok(true))) {
                    return Ok(());
                }
                let can_grow = |part: &&Index| part.has_vars() && !part.is_apart_by_form(small, &|_| false);
                let target = parts.iter().filter(can_grow).min_by_key(|part| is_variable(part));
                target.map_or(Ok(()), |part| self.grow_towards(small, part))
            }
            _ => Ok(()),
        }
    }

    fn verify(&mut self, Requirement { written, prop, .. }: &Requirement, prover: &Questions) -> Checked<()> {
        match prop {
            // `meet_inclusions` has seen to it.
            Prop::Subset(..) => Ok(()),
            Prop::Apart(parts) if parts[0].is_set() || parts[0].is_name() => (0..parts.len())
                .flat_map(|second| (0..second).map(move |first| [first, second]))
                .try_for_each(|positions| self.verify_apart(written, parts, positions, prover)),
            // A name function either ignores its argument or is injective.
            Prop::Injective(function) if *function.sort() == Sort::name_function() => {
                let images = as_sets(function).unwrap_or_default();
                let [a, b] = &images[..] else { return self.ask(written, prop, prover) };
                match self.members(a)? == self.members(b)? {
                    true => Err(breaks(written, "the function is constant".to_owned())),
                    false => Ok(()),
                }
            }
            _ => self.ask(written, prop, prover),
        }
    }

    fn verify_apart(&mut self, written: &Prop, parts: &[Index], at: [usize; 2], prover: &Questions) -> Checked<()> {
        let mut pair = at.map(|position| &parts[position]);
        pair.sort_by_key(|set| self.size(set));
        if self.size(pair[0]) == usize::MAX {
            return self.ask(written, &Prop::apart(pair[0].clone(), pair[1].clone()), prover);
        }
        for name in self.members(pair[0])? {
            if self.contains(pair[1], &name)? {
                let [first, second] = at.map(|position| quoted(written.operands()[position]));
                return Err(breaks(written, format!("the name {} is in both {first} and {second}", name.abridged())));
            }
        }
        Ok(())
    }

    fn prove(&mut self, goal: &Goal, prover: &Questions) -> Checked<()> {
        self.ask_for_all(&goal.entailment.goal, &goal.rigid, &goal.entailment, prover)
    }

    fn ask(&mut self, written: &Prop, prop: &Prop, prover: &Questions) -> Checked<()> {
        self.ask_for_all(written, &[], &Entailment { hypotheses: Vec::new(), goal: prop.clone() }, prover)
    }

    fn ask_for_all(&mut self, written: &Prop, rigid: &[Var], claim: &Entailment, prover: &Questions) -> Checked<()> {
        let mut values = VarMap::default();
        for var in claim.vars().into_iter().filter(|var| !rigid.contains(var)) {
            let value = self.closed(&var.index()).map_err(|_| Refusal::Unknown(written.to_string()))?;
            values.insert(var, value);
        }
        let closed = claim.substitute(&values);
        let operands = Vec::from_iter(closed.hypotheses.iter().chain([&closed.goal]).flat_map(Prop::operands));
        if operands.iter().any(|index| index.is_too_large()) {
            return Err(Refusal::Unknown(written.to_string()));
        }
        self.budget.spend(operands.iter().map(|index| index.size() as usize).sum())?;
        match prover.holds(&closed) {
            Ok(true) => Ok(()),
            Ok(false) => Err(breaks(written, format!("here it says `{}`", closed.goal.simplify()))),
            Err(why) => Err(Refusal::Undecided(written.to_string(), why)),
        }
    }

    /// A sink that no result mentions holds as it is: its variable can be any set that is large enough.
    fn fill_sinks(&mut self, sinks: &[&Requirement], results: &[&Index]) -> Checked<()> {
        let is_result = |variable: &Index| results.iter().any(|result| mentions(result, variable));
        let sinks = Vec::from_iter(sinks.iter().filter_map(|each| match &each.prop {
            Prop::Subset(small, large) if is_result(large) => Some((small, large)),
            _ => None,
        }));
        for (position, (small, large)) in sinks.iter().enumerate() {
            let is_later = |variable: &Index| sinks[position + 1..].iter().any(|(other, _)| mentions(other, variable));
            let set = self.gather(small, &|variable| is_result(variable) || is_later(variable))?;
            self.frame.sets.entry((*large).clone()).or_default().absorb(set, self.budget)?;
        }
        Ok(())
    }

    /// The value of a set. A variable's names are moved into it unless they are still needed.
    pub fn gather(&mut self, index: &Index, is_needed: &dyn Fn(&Index) -> bool) -> Checked<Set> {
        let mut set = Set::default();
        for part in index.parts().iter().filter(|part| !is_variable(part)) {
            if self.size(part) < usize::MAX {
                self.members(part)?.into_iter().for_each(|name| set.insert(name));
            } else {
                set.infinite.push(self.closed(part)?.expand().map_err(|_| unknown(part))?);
            }
        }
        for part in index.parts().iter().filter(|part| is_variable(part)) {
            let known = match self.frame.sets.get_mut(part) {
                Some(known) if is_needed(part) => known.copy(self.budget)?,
                Some(known) => std::mem::take(known),
                None => continue,
            };
            set.absorb(known, self.budget)?;
        }
        Ok(set)
    }
}

/// Whether it is `A <= X` for an `X` that nothing else constrains, so that `A` can simply move into `X`.
fn is_sink(prop: &Prop, all: &[&Requirement]) -> bool {
    let Prop::Subset(_, large) = prop else { return false };
    let operands = all.iter().flat_map(|other| other.prop.operands());
    is_variable(large)
        && all.len() <= MAX_WITH_SINKS
        && operands.filter(|operand| mentions(operand, large)).count() == 1
}

/// Whether a proposition without variables is known to hold.
pub fn holds(prop: &Prop, prover: &Questions) -> bool {
    let owner = Rc::new(Owner { description: String::new(), span: None });
    let settle =
        |all: Vec<_>| Evaluator::new(&mut Default::default()).settle(Vec::new(), &all, Vec::new(), &[], prover);
    prop.vars().is_empty() && crate::on_index_stack(|| Requirement::all(prop, &owner).and_then(settle).is_ok())
}
