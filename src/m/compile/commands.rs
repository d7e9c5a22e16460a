//! Compiles commands.

use super::assignments;
use super::expressions::{expression, expressions, optional, or_default};
use super::references::{call, entry, local_names, reference};
use crate::m::fault::Interrupt;
use crate::m::machine::{
    Block, Branch, Closure, Command, CompileScope, DotBlock, Flow, ForLoop, ForParameter, LoopBody,
    Machine, Operand, Read, RestartedLocals, ResultStack, SubscriptRange, Zwrite, plain_command,
};
use crate::m::syntax::{self, Action, Expression, STACK_FOR_NESTING};
use crate::m::value::Value;

pub(in crate::m) fn commands(scope: &mut CompileScope, trees: &[syntax::Command]) -> Vec<Command> {
    // Each run of NEWs of locals is one command. Routines begin with long lists of them.
    let is_new = |tree: &syntax::Command| matches!(tree.action, Action::New(_));
    let mut compiled = Vec::with_capacity(trees.len());
    for run in trees.chunk_by(|one, next| is_new(one) && is_new(next)) {
        let compile = || action(scope, &run[0].action, &run[1..]);
        compiled.push(Command {
            at: run[0].at,
            action: stacker::maybe_grow(8 * STACK_FOR_NESTING, 1 << 20, compile),
        });
    }
    compiled
}

/// Compiles one argument of a command. If that is a NEW of a local, `more_new` are those right
/// after it.
fn action(scope: &mut CompileScope, tree: &Action, more_new: &[syntax::Command]) -> Closure<Flow> {
    match tree {
        Action::When(condition, governed) => postconditional(scope, condition, governed),
        &Action::Indirect(verb, ref text) => {
            let text = expression(scope, text);
            Closure::new(move |machine| machine.run_indirect_arguments(verb, &text))
        }
        Action::Fault(fault) => {
            let fault = (**fault).clone();
            Closure::new(move |_| Err(fault.clone().into()))
        }

        Action::Set(targets, value) => assignments::set(scope, targets, value),
        Action::Kill(variable) => {
            let variable = reference(scope, variable);
            plain_command(move |machine| machine.kill(&variable))
        }
        Action::KillValue(variable) => {
            let variable = reference(scope, variable);
            plain_command(move |machine| machine.kill_value(&variable))
        }
        Action::KillAllBut(kept) => {
            let kept = local_names(scope, kept);
            plain_command(move |machine| machine.kill_all_but(&kept))
        }
        Action::New(name) => new_locals(scope, name, more_new),
        &Action::NewSpecial(special) => plain_command(move |machine| machine.new_special(special)),
        Action::NewAllBut(kept) => {
            let kept = local_names(scope, kept);
            plain_command(move |machine| machine.new_all_but(&kept))
        }
        Action::Merge { target, source } => {
            let target = reference(scope, target);
            let source = reference(scope, source);
            plain_command(move |machine| machine.merge(&target, &source))
        }

        Action::Do(tree) => {
            let call = call(scope, tree);
            plain_command(move |machine| machine.call_routine(&call))
        }
        Action::DoBlock => {
            let block = DotBlock::default();
            plain_command(move |machine| machine.call_block(&block))
        }
        Action::Goto(tree) => {
            let entry = entry(scope, tree);
            Closure::new(move |machine| machine.go_to(&entry))
        }
        Action::Xecute(text) => {
            let text = expression(scope, text);
            plain_command(move |machine| machine.xecute(&text))
        }
        Action::Quit(None) => Closure::new(|_| Ok(Flow::Quit)),
        Action::Quit(Some(result)) => quit_with(expression(scope, result)),
        Action::Halt(status) => {
            let status = or_default(scope, status.as_ref(), Value::integer(0));
            // The system keeps only the low byte of an exit status.
            Closure::new(move |machine| {
                Err(Box::new(Interrupt::Halt(machine.integer(&status)? as u8)))
            })
        }
        Action::If(Some(condition)) => {
            let condition = expression(scope, condition);
            Closure::new(move |machine| {
                machine.frames.test = machine.truth(&condition)?;
                Ok(go_on_if(machine.frames.test))
            })
        }
        Action::If(None) => Closure::new(|machine| Ok(go_on_if(machine.frames.test))),
        Action::Else => Closure::new(|machine| Ok(go_on_if(!machine.frames.test))),
        Action::For(tree) => for_loop(scope, tree),
        Action::Branches(trees) => {
            let branches: Vec<Branch> = trees.iter().map(|tree| branch(scope, tree)).collect();
            Closure::new(move |machine| machine.run_branches(&branches))
        }
        Action::While(tree) => {
            let branch = branch(scope, tree);
            Closure::new(move |machine| machine.run_while(&branch))
        }

        Action::Write(value) => {
            let value = expression(scope, value);
            plain_command(move |machine| machine.write(&value))
        }
        Action::WriteCode(code) => with_integer(expression(scope, code), Machine::write_code),
        Action::NewLine => plain_command(|machine| machine.device.new_line()),
        Action::NewPage => plain_command(|machine| machine.device.new_page()),
        Action::Tab(column) => with_integer(expression(scope, column), Machine::tab),
        Action::Read(tree) => read(scope, tree),
        Action::Zwrite(None) => plain_command(Machine::zwrite_locals),
        Action::Zwrite(Some(tree)) => zwrite(scope, tree),
        Action::Zprint { first, last } => {
            let first = first.as_ref().map(|tree| entry(scope, tree));
            let last = last.as_ref().map(|tree| entry(scope, tree));
            plain_command(move |machine| machine.zprint(first.as_ref(), last.as_ref()))
        }
        Action::Zshow { codes, destination } => {
            let codes = expression(scope, codes);
            let destination = destination.as_ref().map(|tree| reference(scope, tree));
            plain_command(move |machine| machine.zshow(&codes, destination.as_ref()))
        }
        Action::View(parts) => {
            let parts = expressions(scope, parts);
            plain_command(move |machine| machine.view(&parts))
        }
        Action::Hang(seconds) => {
            let seconds = expression(scope, seconds);
            plain_command(move |machine| machine.hang(&seconds))
        }
        &Action::Device {
            ref name,
            has_timeout,
        } => {
            let name = expression(scope, name);
            plain_command(move |machine| machine.use_device(&name, has_timeout))
        }
        Action::Lock { names, timeout } => {
            let names: Vec<_> = names.iter().map(|name| reference(scope, name)).collect();
            let timeout = optional(scope, timeout.as_ref());
            plain_command(move |machine| machine.lock(&names, timeout.as_ref()))
        }

        Action::StartTransaction(locals) => start_transaction(scope, locals),
        Action::Commit => plain_command(Machine::commit),
        Action::Rollback(depth) => {
            let depth = or_default(scope, depth.as_ref(), Value::integer(0));
            with_integer(depth, Machine::roll_back)
        }
        Action::Restart => plain_command(Machine::restart),
    }
}

#[inline(always)]
fn go_on_if(is_true: bool) -> Flow {
    if is_true {
        Flow::NextCommand
    } else {
        Flow::NextLine
    }
}

/// A command that has `run` act on the integer of `operand`.
fn with_integer(
    operand: Operand,
    run: fn(&mut Machine, i64) -> Result<(), Box<Interrupt>>,
) -> Closure<Flow> {
    plain_command(move |machine| {
        let integer = machine.integer(&operand)?;
        run(machine, integer)
    })
}

fn postconditional(
    scope: &mut CompileScope,
    condition: &Expression,
    trees: &[syntax::Command],
) -> Closure<Flow> {
    let condition = expression(scope, condition);
    // This is how nearly every loop ends, and it needs no command of its own.
    if let [only] = trees
        && matches!(only.action, Action::Quit(None))
    {
        return Closure::new(move |machine| {
            if machine.truth(&condition)? {
                Ok(Flow::Quit)
            } else {
                Ok(Flow::NextCommand)
            }
        });
    }
    let governed = commands(scope, trees);
    Closure::new(move |machine| {
        if machine.truth(&condition)? {
            machine.run_commands_of_line(&governed)
        } else {
            Ok(Flow::NextCommand)
        }
    })
}

fn new_locals(scope: &mut CompileScope, first: &str, more: &[syntax::Command]) -> Closure<Flow> {
    let mut symbols = vec![scope.variables.symbol(first)];
    for tree in more {
        if let Action::New(name) = &tree.action {
            symbols.push(scope.variables.symbol(name));
        }
    }
    plain_command(move |machine| machine.new_locals(&symbols))
}

fn quit_with(result: Operand) -> Closure<Flow> {
    Closure::new(move |machine| match machine.push_result(&result)? {
        ResultStack::Text => Ok(Flow::ReturnText),
        ResultStack::Values => Ok(Flow::ReturnValue),
    })
}

fn block(scope: &mut CompileScope, lines: &[Vec<syntax::Command>]) -> Block {
    lines.iter().map(|line| commands(scope, line)).collect()
}

fn branch(scope: &mut CompileScope, tree: &syntax::Branch) -> Branch {
    Branch {
        conditions: expressions(scope, &tree.conditions),
        block: block(scope, &tree.block),
    }
}

fn for_loop(scope: &mut CompileScope, tree: &syntax::ForLoop) -> Closure<Flow> {
    let Some((variable, parameters)) = &tree.control else {
        let forever = Branch {
            conditions: Vec::new(),
            block: block(scope, &tree.body),
        };
        return Closure::new(move |machine| machine.run_while(&forever));
    };
    let for_loop = ForLoop {
        variable: reference(scope, variable),
        parameters: parameters
            .iter()
            .map(|tree| for_parameter(scope, tree))
            .collect(),
        body: loop_body(scope, &tree.body),
    };
    Closure::new(move |machine| machine.run_for(&for_loop))
}

fn for_parameter(scope: &mut CompileScope, tree: &syntax::ForParameter) -> ForParameter {
    match tree {
        syntax::ForParameter::Value(value) => ForParameter::Value(expression(scope, value)),
        syntax::ForParameter::Count { start, step, limit } => ForParameter::Count {
            start: expression(scope, start),
            step: expression(scope, step),
            limit: optional(scope, limit.as_ref()),
        },
    }
}

fn loop_body(scope: &mut CompileScope, lines: &[Vec<syntax::Command>]) -> LoopBody {
    if let [line] = lines
        && let [only] = &line[..]
        && matches!(only.action, Action::DoBlock)
    {
        return LoopBody::DotBlock {
            at: only.at,
            block: DotBlock::default(),
        };
    }
    LoopBody::Lines(block(scope, lines))
}

fn read(scope: &mut CompileScope, tree: &syntax::Read) -> Closure<Flow> {
    let read = Read {
        target: reference(scope, &tree.target),
        reads_code: tree.reads_code,
        count: optional(scope, tree.count.as_ref()),
        timeout: optional(scope, tree.timeout.as_ref()),
    };
    plain_command(move |machine| machine.read(&read))
}

fn zwrite(scope: &mut CompileScope, tree: &syntax::Zwrite) -> Closure<Flow> {
    let mut zwrite = Zwrite {
        variable: reference(scope, &tree.variable),
        ranges: Vec::new(),
        has_descendants: tree.has_descendants,
    };
    for range in &tree.ranges {
        zwrite.ranges.push(match range {
            syntax::SubscriptRange::Exactly(subscript) => {
                SubscriptRange::Exactly(expression(scope, subscript))
            }
            syntax::SubscriptRange::Between(least, greatest) => SubscriptRange::Between(
                optional(scope, least.as_ref()),
                optional(scope, greatest.as_ref()),
            ),
        });
    }
    plain_command(move |machine| machine.zwrite(&zwrite))
}

fn start_transaction(scope: &mut CompileScope, tree: &syntax::RestartedLocals) -> Closure<Flow> {
    match tree {
        syntax::RestartedLocals::CannotRestart => {
            plain_command(|machine| machine.start_transaction(RestartedLocals::CannotRestart))
        }
        syntax::RestartedLocals::All => {
            plain_command(|machine| machine.start_transaction(RestartedLocals::All))
        }
        syntax::RestartedLocals::These(trees) => {
            let names = local_names(scope, trees);
            plain_command(move |machine| {
                let symbols = machine.symbols(&names)?;
                machine.start_transaction(RestartedLocals::These(symbols))
            })
        }
    }
}
