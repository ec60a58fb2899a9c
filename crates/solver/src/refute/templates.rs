//! Simple functions to try for unknown ones. Their free variables are left for Z3 to choose.

use fungi_index::{Index, Sort, Var};

use crate::walk::{flatten, fresh_parameter};

/// How many templates each sort has. The first is the identity, where that makes sense.
const TEMPLATES: usize = 10;

const MAX_COMBINATIONS: usize = 120;

/// Choices of a template for each of some functions, those that depart least from the first
/// template first.
pub fn combinations(functions: usize) -> Vec<Vec<usize>> {
    let with = |changes: &[(usize, usize)]| {
        let mut choice = vec![0; functions];
        changes.iter().for_each(|(function, template)| choice[*function] = *template);
        choice
    };
    let single = (1..TEMPLATES).flat_map(|template| (0..functions).map(move |function| with(&[(function, template)])));
    let uniform = (1..TEMPLATES).map(|template| vec![template; functions]);
    let template_pairs = (2..2 * TEMPLATES).flat_map(|sum| (1..sum).map(move |first| (first, sum - first)));
    let double = template_pairs.filter(|(a, b)| *a.max(b) < TEMPLATES).flat_map(|(a, b)| {
        (0..functions).flat_map(move |second| (0..second).map(move |first| with(&[(first, a), (second, b)])))
    });
    // Functions that must be apart from each other all need a prefix before any other change helps.
    let among_prefixes = (2..TEMPLATES).flat_map(|template| {
        (0..functions).map(move |function| (0..functions).map(|at| if at == function { template } else { 1 }).collect())
    });
    let all = [with(&[])].into_iter().chain(single.take(MAX_COMBINATIONS / 2)).chain(uniform);
    let all = all.chain(among_prefixes.take(MAX_COMBINATIONS / 4)).chain(double);
    all.take(MAX_COMBINATIONS).collect::<crate::OrderedSet<_>>().into_iter().collect()
}

/// An index of a sort whose free variables are all names or sets.
pub fn template(sort: &Sort, choice: usize) -> Index {
    build(sort, choice, &[])
}

/// `inputs` are the names and sets that the result may be made from.
fn build(sort: &Sort, choice: usize, inputs: &[Index]) -> Index {
    match sort {
        Sort::Unit => Index::unit(),
        Sort::Nm => name(choice, inputs.iter().filter(|input| input.is_name()).cloned().collect()),
        Sort::NmSet => set(choice, inputs.iter().cloned().map(Index::into_set).collect()),
        Sort::Pair(first, second) => Index::pair(build(first, choice, inputs), build(second, choice, inputs)),
        Sort::Fn(domain, range) => {
            let var = fresh_parameter(domain, inputs.len());
            let mut inputs = inputs.to_vec();
            gather(&var.index(), &mut inputs);
            let result = match choice {
                0 if domain == range && inputs.len() <= 2 => var.index(),
                _ => build(range, choice, &inputs),
            };
            Index::lambda(&var, &result)
        }
    }
}

fn gather(argument: &Index, inputs: &mut Vec<Index>) {
    let mut leaves = Vec::new();
    flatten(argument, &mut leaves);
    for leaf in leaves {
        match leaf.sort().as_function() {
            Some((domain, _)) => gather(&Index::apply(leaf.clone(), template(domain, 0)), inputs),
            None => inputs.push(leaf),
        }
    }
}

fn name(choice: usize, inputs: Vec<Index>) -> Index {
    let free = || Var::fresh("k", Sort::Nm).index();
    let Some(whole) = inputs.iter().cloned().rev().reduce(|rest, first| Index::bin(first, rest)) else { return free() };
    match choice {
        0 => whole,
        1 => Index::bin(free(), whole),
        2 => free(),
        3 => Index::bin(whole, free()),
        4 => Index::bin(whole.clone(), whole),
        5 => Index::bin(free(), Index::bin(free(), whole)),
        6 => Index::bin(Index::bin(free(), whole), free()),
        7 => Index::bin(free(), Index::bin(whole, free())),
        8 => inputs[0].clone(),
        _ => inputs[inputs.len() - 1].clone(),
    }
}

fn set(choice: usize, inputs: Vec<Index>) -> Index {
    let free = || Var::fresh("K", Sort::NmSet).index();
    let Some(last) = inputs.last().cloned() else { return free() };
    let whole = Index::union(inputs.iter().cloned());
    match choice {
        0 => whole,
        1 => Index::product(free(), whole),
        2 => free(),
        3 => Index::union([whole, free()]),
        4 => Index::product(whole, free()),
        5 => Index::product(inputs[0].clone(), last),
        6 => Index::union([whole.clone(), Index::product(free(), whole)]),
        7 => Index::union([Index::product(free(), whole.clone()), Index::product(whole, free()), free()]),
        8 => inputs[0].clone(),
        _ => last,
    }
}
