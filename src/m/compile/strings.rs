//! The standard's string functions, which borrow their arguments and build their results in place.
//!
//! The parser has checked that each has a number of arguments that it takes.

use std::cell::RefCell;

use super::expressions::{borrowable, expression, expressions, or_default, string};
use super::specialize::{
    Bounds, Needle, Numeric, Subject, as_byte, as_integer, as_local, as_span, on_subject,
    specialize,
};
use crate::m::functions::{Translation, justify_end, piece_count, reverse_characters};
use crate::m::machine::{Closure, CompileScope, Operand};
use crate::m::repertoire::StringForm;
use crate::m::string::Str;
use crate::m::syntax::Expression;
use crate::m::value::Value;
use crate::number::Decimal;

/// Compiles the argument at `index`, as a string to borrow while the later ones are evaluated.
fn borrowed_argument(scope: &mut CompileScope, arguments: &[Expression], index: usize) -> Operand {
    let operand = expression(scope, &arguments[index]);
    borrowable(operand, &arguments[index + 1..])
}

#[inline(always)]
fn as_number(count: usize) -> Decimal {
    (count as i64).into()
}

/// `$ASCII(STRING,POSITION)`
pub(super) fn ascii(scope: &mut CompileScope, arguments: &[Expression]) -> Operand {
    let subject = borrowed_argument(scope, arguments, 0);
    let position = or_default(scope, arguments.get(1), Value::integer(1));
    Operand::Number(
        specialize!(subject by as_local, position by as_integer; on_subject!(|machine, subject| {
            let position = position.number(machine)?.to_integer();
            let code = machine.characters(subject).code_at(position);
            machine.release([subject]);
            Ok(code.into())
        })),
    )
}

/// `$CHAR(CODE,...)`
pub(super) fn char(scope: &mut CompileScope, arguments: &[Expression]) -> Operand {
    let codes = expressions(scope, arguments);
    Operand::Text(Closure::new(move |machine| {
        let start = machine.stacks.text.len();
        for code in &codes {
            let code = machine.integer(code)?;
            let text = &mut machine.stacks.text;
            machine.repertoire.push_code_or_substitute(code, text);
        }
        machine
            .meter
            .check_length(machine.stacks.text.len() - start)
    }))
}

/// `$EXTRACT(STRING,FIRST,LAST)`
pub(super) fn extract(scope: &mut CompileScope, arguments: &[Expression]) -> Operand {
    let subject = borrowed_argument(scope, arguments, 0);
    let bounds = expressions(scope, &arguments[1..]);
    Operand::Text(
        specialize!(subject by as_local, bounds by as_span; on_subject!(|machine, subject| {
            let span = bounds.span(machine)?;
            machine.push_characters(subject, span);
            Ok(())
        })),
    )
}

/// `$PIECE(STRING,DELIMITER,FIRST,LAST)`
pub(super) fn piece(scope: &mut CompileScope, arguments: &[Expression]) -> Operand {
    let subject = borrowed_argument(scope, arguments, 0);
    let delimiter = borrowed_argument(scope, arguments, 1);
    let bounds = expressions(scope, &arguments[2..]);
    Operand::Text(specialize!(
        subject by as_local, delimiter by as_byte, bounds by as_span;
        on_subject!(|machine, subject| {
            let delimiter = delimiter.borrow(machine)?;
            let span = bounds.span(machine)?;
            machine.push_pieces(subject, delimiter, span);
            Ok(())
        })
    ))
}

/// `$LENGTH(STRING)`, or `$LENGTH(STRING,DELIMITER)`, which counts pieces.
pub(super) fn length(scope: &mut CompileScope, arguments: &[Expression]) -> Operand {
    let subject = borrowed_argument(scope, arguments, 0);
    let Some(delimiter) = arguments.get(1) else {
        return Operand::Number(
            specialize!(subject by as_local; on_subject!(|machine, subject| {
                let count = machine.characters(subject).count();
                machine.release([subject]);
                Ok(as_number(count))
            })),
        );
    };
    let delimiter = string(scope, delimiter);
    Operand::Number(Closure::new(move |machine| {
        let subject = machine.borrow(&subject)?;
        let delimiter = machine.borrow(&delimiter)?;
        let count = piece_count(machine.bytes(subject), machine.bytes(delimiter));
        machine.release([delimiter, subject]);
        Ok(as_number(count))
    }))
}

/// `$FIND(STRING,WANTED,FIRST)`
pub(super) fn find(scope: &mut CompileScope, arguments: &[Expression]) -> Operand {
    let subject = borrowed_argument(scope, arguments, 0);
    let wanted = borrowed_argument(scope, arguments, 1);
    let first = or_default(scope, arguments.get(2), Value::integer(1));
    Operand::Number(specialize!(
        subject by as_local, wanted by as_byte, first by as_integer;
        on_subject!(|machine, subject| {
            let wanted = wanted.borrow(machine)?;
            let first = first.number(machine)?.to_integer();
            let after = machine.characters(subject).find(machine.bytes(wanted), first);
            machine.release([wanted, subject]);
            Ok(after.into())
        })
    ))
}

/// `$JUSTIFY(STRING,WIDTH)`
pub(super) fn justify(scope: &mut CompileScope, arguments: &[Expression]) -> Operand {
    let subject = string(scope, &arguments[0]);
    let width = expression(scope, &arguments[1]);
    Operand::Text(Closure::new(move |machine| {
        let start = machine.push_text(&subject)?;
        let width = machine.integer(&width)?;
        let text = &mut machine.stacks.text;
        justify_end(&machine.repertoire, &machine.meter, text, start, width)
    }))
}

/// `$REVERSE(STRING)`
pub(super) fn reverse(scope: &mut CompileScope, arguments: &[Expression]) -> Operand {
    let subject = string(scope, &arguments[0]);
    Operand::Text(Closure::new(move |machine| {
        let start = machine.push_text(&subject)?;
        let text = &mut machine.stacks.text[start..];
        machine.meter.charge(text.len());
        reverse_characters(&machine.repertoire, text);
        Ok(())
    }))
}

/// The table that a `$TRANSLATE` used last, and what it was made from.
struct LastTranslation {
    form: StringForm,
    old: Str,
    new: Str,
    table: Translation,
}

/// `$TRANSLATE(STRING,OLD,NEW)`
pub(super) fn translate(scope: &mut CompileScope, arguments: &[Expression]) -> Operand {
    let subject = string(scope, &arguments[0]);
    let old = expression(scope, &arguments[1]);
    let new = or_default(scope, arguments.get(2), Value::EMPTY);
    if let (Operand::Constant(old), Operand::Constant(new)) = (&old, &new) {
        let table = Box::new(Translation::new(
            scope.repertoire,
            &old.string(),
            &new.string(),
        ));
        return Operand::Text(Closure::new(move |machine| {
            let start = machine.push_text(&subject)?;
            table.apply(
                &machine.repertoire,
                &machine.meter,
                &mut machine.stacks.text,
                start,
            )
        }));
    }
    // Tables in variables are usually the same from one time to the next, so the last is kept.
    let last: RefCell<Option<Box<LastTranslation>>> = RefCell::default();
    Operand::Text(Closure::new(move |machine| {
        let start = machine.push_text(&subject)?;
        let old = machine.evaluate(&old)?.into_string();
        let new = machine.evaluate(&new)?.into_string();
        machine.meter.charge(old.len() + new.len());
        let repertoire = &machine.repertoire;
        let form = repertoire.form;
        let mut last = last.borrow_mut();
        last.take_if(|last| last.form != form || !last.old.equals(&old) || !last.new.equals(&new));
        let last = last.get_or_insert_with(|| {
            let table = Translation::new(repertoire, &old, &new);
            Box::new(LastTranslation {
                form,
                old,
                new,
                table,
            })
        });
        last.table
            .apply(repertoire, &machine.meter, &mut machine.stacks.text, start)
    }))
}
