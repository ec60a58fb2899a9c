//! Programs that share work, with `lazy` and `query fn` among all the other features.

use super::context::{Context, Runnable};
use super::{FEATURES, Feature, Helper, Kind, LIBRARY, Parameters, some_of};
use crate::dice::Dice;
use crate::text::with_needed;
use Feature::*;

const SHARING: [Feature; 4] = [Lazies, Lazies, Queries, Keys];

/// Helpers, most of them queries, of which each may call those before it.
fn helpers(dice: &mut Dice, kinds: &[Parameters], count: usize, daring: usize) -> (Vec<Helper>, String) {
    let (mut helpers, mut text) = (Vec::new(), String::new());
    for number in 0..count {
        let parameters = dice.pick(kinds);
        let is_query = match parameters {
            Parameters::Graph | Parameters::Knot => true,
            Parameters::Stream => false,
            _ => dice.percent(70),
        };
        let kind = if is_query { Kind::Query { has_clause: dice.percent(35) } } else { Kind::Function };
        let mut features = some_of(dice, &[Lazies, Thunks, Memos, Scopes, Branches, Closures, Lists, Data], 2);
        features.push(dice.pick(&SHARING));
        features.extend((number > 0).then_some(Calls));
        let (helper, definition) = Context::new(dice, &features, &helpers, daring).helper(number, kind, parameters);
        helpers.push(helper);
        text += &definition;
    }
    (helpers, text)
}

/// Draws `main` until it calls the last helper, and the program uses one of the two forms.
fn with_main(dice: &mut Dice, features: &[Feature], (helpers, text): (&[Helper], &str), daring: usize) -> String {
    loop {
        let main = Context::new(dice, features, helpers, daring).main(2..5);
        if helpers.last().is_none_or(|helper| main.contains(&helper.name)) {
            let program = with_needed(&LIBRARY, &format!("{text}{main}"));
            if program.contains("lazy[") || program.contains("query fn") {
                return program;
            }
        }
    }
}

/// Up to two helpers and a `main`, of which one is daring.
pub fn program(dice: &mut Dice) -> String {
    use Parameters::*;
    let kinds = [Name, TwoNames, List, List, Tree, Counter, Stream, LazyStream, LazyStream, Key, Key, Graph, Knot];
    // Beside other slips, a rare one would be rejected whether or not the checker saw it.
    match dice.below(10) {
        0 => {
            let features = [NearMisses, NearMisses, Lazies, dice.pick(&[Scopes, Closures, Memos, Branches])];
            return with_main(dice, &features, (&[], ""), 0);
        }
        1 => return with_main(dice, &[Reads, Lazies, Lazies], (&[], ""), 10),
        _ => {}
    }
    let count = dice.pick(&[0, 0, 0, 1, 1, 2]);
    let is_main_daring = count == 0 || dice.percent(60);
    let (helpers, text) = helpers(dice, &kinds, count, if is_main_daring { 8 } else { 45 });
    let mut features = some_of(dice, &FEATURES, 2);
    features.extend([dice.pick(&SHARING); 2]);
    features.extend(dice.percent(25).then_some(Data));
    features.extend(vec![Calls; 3 * count]);
    with_main(dice, &features, (&helpers, &text), if is_main_daring { 40 } else { 0 })
}

/// A safe program in which edits change which calls are made, from where, and with which keys.
pub fn program_to_edit(dice: &mut Dice) -> String {
    use Parameters::*;
    let count = 1 + usize::from(dice.percent(30));
    let (helpers, text) = helpers(dice, &[List, Tree, Key, Key, Graph, Graph, Knot], count, 0);
    let features =
        [Memos, Branches, Branches, Calls, Calls, Calls, Lazies, dice.pick(&[Keys, Keys, Queries, Scopes, Data])];
    with_main(dice, &features, (&helpers, &text), 0)
}

/// In the fragment on which the checker is exact. Half of them have a query, which `main` is sure to call.
pub fn closed_program(dice: &mut Dice) -> String {
    let mut features = some_of(dice, &[Thunks, Memos, Closures, Scopes], 3);
    features.extend([Lazies; 2]);
    if dice.percent(50) {
        return with_needed(&LIBRARY, &Context::new(dice, &features, &[], 50).closed_main());
    }
    let mut cx = Context::new(dice, &features, &[], 30);
    cx.is_exact = true;
    cx.locals.numbers.push("n".to_owned());
    let query = format!("query fn work(n: Nat) -> Nat {}\n", cx.block(2));
    let mut cx = Context::new(dice, &features, &[], 30);
    cx.locals.runnables.push(Runnable::shared(&["work(0)", "work(1)"].map(str::to_owned)));
    let main = cx.closed_main_after(" work(0);");
    with_needed(&LIBRARY, &format!("{query}{main}"))
}
