//! Holds what an engine did to what the interpreter did.

use std::collections::HashSet;

use fungi_frontend::Code;
use fungi_runtime::{Error, Fault, Graph, Label, Name, NodeKind, Value};

use super::interpreter::{Contents, Interpreter, Outcome, Owner, Place, ROOT, Stop, Val, parts, scalar};
use super::runner::{Observed, is_allowed, is_out_of_fuel};
use super::{Failure, Violation};

/// `demanded` has the nodes that the editor has forced, the root first. `observed` is from the reference engine.
pub fn check_run<'p>(
    interpreter: &Interpreter<'p>,
    demanded: &[usize],
    expected: &Outcome<'p>,
    observed: &Observed,
) -> Result<(), Failure> {
    let compared = match (expected, &observed.result) {
        (Ok(expected), Ok(found)) => {
            Pairing::of(interpreter, demanded, &observed.graph).and_then(|pairing| pairing.values(expected, found))
        }
        (Err(stop), Err(fault)) if is_same_stop(interpreter, stop, fault) => Ok(()),
        (Ok(_), found) => Err(format!("the run should return, and gives {:?}", message(found))),
        (Err(stop), found) => Err(format!("the run should stop with {stop:?}, and gives {:?}", message(found))),
    };
    compared.map_err(|why| Violation::WrongRun.because(why))?;
    if observed.fuel != interpreter.fuel {
        let why = format!("{} bodies should run, and {} do", interpreter.fuel, observed.fuel);
        return Err(Violation::WrongWork.because(why));
    }
    Ok(())
}

fn message(result: &Result<Value, Error>) -> Result<&Value, &str> {
    result.as_ref().map_err(|fault| &*fault.message)
}

fn is_same_stop(interpreter: &Interpreter, stop: &Stop, fault: &Fault) -> bool {
    match stop {
        Stop::OutOfFuel => is_out_of_fuel(fault),
        Stop::Error => fault.code == Code::Runtime && is_allowed(fault, interpreter.program) && !is_out_of_fuel(fault),
        Stop::Clash(_) => fault.code == Code::Clash,
        Stop::Cycle(nodes) => fault.code == Code::Cycle && lists_the_calls(interpreter, nodes, &fault.message),
        Stop::Stuck | Stop::Unsupported => false,
    }
}

/// Whether the message has each call on the cycle in order, and after each the numbers that it was given.
fn lists_the_calls(interpreter: &Interpreter, cycle: &[usize], message: &str) -> bool {
    const MOST_LISTED: usize = 8;
    let mut wanted = Vec::new();
    for node in cycle.iter().take(MOST_LISTED) {
        let Contents::Query(call) = &interpreter.nodes[*node].contents else { continue };
        wanted.push(format!("{}(", interpreter.program.item(call.function).name));
        if let [.., Val::Nat(last)] = &call.args[..] {
            wanted.push(format!("{last})"));
        }
    }
    wanted.iter().try_fold(message, |rest, text| rest.split_once(text).map(|(_, after)| after)).is_some()
}

/// An incremental engine runs each body at most once. With an `earlier` run, it runs only those that have changed.
pub fn check_work<'p>(
    interpreter: &Interpreter<'p>,
    earlier: Option<&Interpreter<'p>>,
    observed: &Observed,
) -> Result<(), Failure> {
    let ran = interpreter.nodes.iter().filter(|node| node.result.is_some());
    let needed = Vec::from_iter(ran.filter(|node| !earlier.is_some_and(|it| interpreter.is_unchanged(node, it))));
    let fuel: usize = needed.iter().map(|node| node.fuel).sum();
    if observed.work.run.len() > needed.len() || observed.fuel > fuel {
        let (count, run) = (needed.len(), &observed.work.run);
        let why = format!("{count} thunks and {fuel} bodies need to run, and {} bodies do, in {run:?}", observed.fuel);
        return Err(Violation::WrongWork.because(why));
    }
    Ok(())
}

/// A one-to-one match of the interpreter's nodes with those of an engine's graph.
struct Pairing<'a, 'p> {
    interpreter: &'a Interpreter<'p>,
    graph: &'a Graph,
    /// For each node of the graph. Both are met breadth first.
    nodes: Vec<usize>,
}

impl<'a, 'p> Pairing<'a, 'p> {
    fn of(interpreter: &'a Interpreter<'p>, demanded: &[usize], graph: &'a Graph) -> Result<Self, String> {
        let (mut nodes, mut names) = (demanded.to_vec(), HashSet::new());
        for (position, found) in graph.nodes.iter().enumerate() {
            let wrong = |what: &str| Err(format!("{} has the wrong {what}: {:?}", found.name, found.accesses));
            let Some(&id) = nodes.get(position) else { return wrong("place in the graph") };
            let node = &interpreter.nodes[id];
            let mut accesses = Vec::new();
            for (access, target) in &node.log {
                nodes.extend((!nodes.contains(target)).then_some(*target));
                accesses.extend(nodes.iter().position(|met| met == target).map(|position| (*access, position)));
            }
            let has_its_name = id == ROOT || node.place.query().is_some() || node.place.name == found.name;
            if !has_its_name || !found.is_input && !names.insert(&found.name) {
                return wrong("name");
            } else if matches!(node.contents, Contents::Cell(_)) != (found.kind == NodeKind::Cell) {
                return wrong("kind");
            } else if accesses != found.accesses {
                return wrong(&format!("accesses, for {accesses:?}"));
            } else if let Some(Val::Nat(number)) = node.value()
                && found.value.as_deref().and_then(|text| text.parse().ok()) != Some(*number)
            {
                return wrong(&format!("value, {:?} for {number}", found.value));
            }
        }
        Ok(Pairing { interpreter, graph, nodes })
    }

    fn name(&self, place: &Place<'p>) -> Option<&Name> {
        let position = self.nodes.iter().position(|node| self.interpreter.nodes[*node].place == *place)?;
        Some(&self.graph.nodes[position].name)
    }

    fn values(&self, expected: &Val<'p>, found: &Value) -> Result<(), String> {
        let is_same = match (expected, found, parts(found)) {
            (Val::Compound(form, fields), _, Some((other, parts))) if *form == other && fields.len() == parts.len() => {
                return fields.iter().zip(&parts).try_for_each(|(field, part)| self.values(field, part));
            }
            (Val::Cell(Place { owner: Owner::Editor(input), .. }), Value::Cell(pointer), _) => input == pointer,
            (Val::Cell(place), Value::Cell(pointer), _) | (Val::Thunk(place), Value::Thunk(pointer), _) => {
                self.name(place) == Some(&pointer.name)
            }
            (Val::Item(_) | Val::Closure(_), Value::Function(_), _) => true,
            _ => scalar(found).as_ref() == Some(expected),
        };
        if is_same { Ok(()) } else { Err(format!("the result should not hold {found}")) }
    }
}

/// Two engines give the same value, graph and error. Their roots have different names.
pub fn check_agreement(expected: &Observed, found: &Observed) -> Result<(), Failure> {
    let is_same = match (&expected.result, &found.result) {
        (Ok(a), Ok(b)) => is_same_graph(&expected.graph, &found.graph) && (a == b || a.to_string() == b.to_string()),
        (Err(a), Err(b)) => a.message == b.message,
        _ => false,
    };
    if is_same {
        return Ok(());
    }
    let [expected, found] = [expected, found].map(|it| format!("{:?}{}", message(&it.result), outline(&it.graph)));
    Err(Violation::EnginesDiffer.because(format!("from scratch: {expected}\nincrementally: {found}")))
}

fn is_same_graph(a: &Graph, b: &Graph) -> bool {
    let is_same_name = |a: &Name, b: &Name| Label(a.clone()) == Label(b.clone());
    let mut pairs = a.nodes.iter().zip(&b.nodes).enumerate();
    a.nodes.len() == b.nodes.len()
        && pairs.all(|(position, (a, b))| {
            a.accesses == b.accesses && a.value == b.value && (position == ROOT || is_same_name(&a.name, &b.name))
        })
}

fn outline(graph: &Graph) -> String {
    graph.nodes.iter().map(|node| format!("\n  {} {:?} {:?}", node.name, node.value, node.accesses)).collect()
}
