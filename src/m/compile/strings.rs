//! The string functions, which borrow their arguments and build their results in place.
//!
//! Each is given as many arguments as its row in the table of functions allows.

use std::cell::RefCell;

use super::operands::{
    Bounds, Numeric, Subject, Textual, as_byte, as_integer, as_local, as_span, on_subject,
    specialize,
};
use crate::m::closure::Code;
use crate::m::functions::{Translation, piece_count};
use crate::m::repertoire::{Form, Repertoire};
use crate::m::scan;
use crate::m::string::Str;
use crate::m::tree::{Expr, are_pure};
use crate::m::value::Value;
use crate::number::Decimal;

/// Takes the first argument, as a string to borrow while the others are evaluated.
fn take_string(arguments: &mut Vec<Expr>) -> Expr {
    arguments.remove(0).before(&*arguments).spelled()
}

/// The last argument, which is a position, or 1 without it.
fn take_position(mut arguments: Vec<Expr>) -> Expr {
    arguments.pop().unwrap_or(Expr::Constant(Value::integer(1)))
}

#[inline(always)]
fn counted(count: usize) -> Decimal {
    (count as i64).into()
}

pub(in crate::m) fn ascii(_: &Repertoire, mut arguments: Vec<Expr>) -> Expr {
    let (is_pure, string, position) = (
        are_pure(&arguments),
        take_string(&mut arguments),
        take_position(arguments),
    );
    Expr::Number(
        specialize!(string by as_local, position by as_integer; on_subject!(is_pure, |machine, string| {
            let position = position.number(machine)?.to_integer();
            let code = machine.characters(string).code_at(position);
            machine.release([string]);
            Ok(code.into())
        })),
    )
}

pub(in crate::m) fn char(_: &Repertoire, codes: Vec<Expr>) -> Expr {
    Expr::Text(Code::new(are_pure(&codes), move |machine| {
        let start = machine.text.len();
        for code in &codes {
            let code = machine.integer(code)?;
            machine
                .repertoire
                .push_code_or_substitute(code, &mut machine.text);
        }
        machine.check_length(machine.text.len() - start)
    }))
}

pub(in crate::m) fn extract(_: &Repertoire, mut arguments: Vec<Expr>) -> Expr {
    let (is_pure, string, bounds) = (are_pure(&arguments), take_string(&mut arguments), arguments);
    Expr::Text(
        specialize!(string by as_local, bounds by as_span; on_subject!(is_pure, |machine, string| {
            let span = bounds.span(machine)?;
            machine.leave_characters(string, span);
            Ok(())
        })),
    )
}

pub(in crate::m) fn piece(_: &Repertoire, mut arguments: Vec<Expr>) -> Expr {
    let (is_pure, string, delimiter) = (
        are_pure(&arguments),
        take_string(&mut arguments),
        take_string(&mut arguments),
    );
    let bounds = arguments;
    Expr::Text(
        specialize!(string by as_local, delimiter by as_byte, bounds by as_span; on_subject!(is_pure, |machine, string| {
            let (delimiter, span) = (delimiter.hold(machine)?, bounds.span(machine)?);
            machine.leave_pieces(string, delimiter, span);
            Ok(())
        })),
    )
}

pub(in crate::m) fn length(_: &Repertoire, mut arguments: Vec<Expr>) -> Expr {
    let (is_pure, string) = (are_pure(&arguments), take_string(&mut arguments));
    Expr::Number(match arguments.pop() {
        None => specialize!(string by as_local; on_subject!(is_pure, |machine, string| {
            let count = machine.characters(string).count();
            machine.release([string]);
            Ok(counted(count))
        })),
        Some(delimiter) => Code::new(is_pure, move |machine| {
            let (string, delimiter) = (machine.hold(&string)?, machine.hold(&delimiter)?);
            let count = piece_count(machine.bytes(string), machine.bytes(delimiter));
            machine.release([delimiter, string]);
            Ok(counted(count))
        }),
    })
}

pub(in crate::m) fn find(_: &Repertoire, mut arguments: Vec<Expr>) -> Expr {
    let (is_pure, string, wanted) = (
        are_pure(&arguments),
        take_string(&mut arguments),
        take_string(&mut arguments),
    );
    let first = take_position(arguments);
    Expr::Number(
        specialize!(string by as_local, wanted by as_byte, first by as_integer; on_subject!(is_pure, |machine, string| {
            let (wanted, first) = (wanted.hold(machine)?, first.number(machine)?);
            let after = machine.characters(string).find(machine.bytes(wanted), first.to_integer());
            machine.release([wanted, string]);
            Ok(after.into())
        })),
    )
}

/// With no decimal places.
pub(in crate::m) fn justify(_: &Repertoire, mut arguments: Vec<Expr>) -> Expr {
    let (is_pure, string, width) = (
        are_pure(&arguments),
        arguments.remove(0),
        take_position(arguments),
    );
    if let (Some(symbol), Some(width @ 0..=16)) = (as_local(&string), as_integer(&width)) {
        return Expr::Text(Code::new(true, move |machine| {
            machine.justify_local(symbol, width as usize)
        }));
    }
    Expr::Text(Code::new(is_pure, move |machine| {
        let (start, width) = (machine.push_text(&string)?, machine.integer(&width)?);
        machine.justify_text(start, width)
    }))
}

pub(in crate::m) fn reverse(_: &Repertoire, mut arguments: Vec<Expr>) -> Expr {
    let string = arguments.remove(0);
    Expr::Text(Code::new(string.is_pure(), move |machine| {
        let start = machine.push_text(&string)?;
        machine.charge(machine.text.len() - start);
        let text = &mut machine.text[start..];
        if !machine
            .repertoire
            .characters_in(text)
            .is_bytewise_to(text.len())
        {
            reverse_each_character(text);
        }
        scan::reverse(text);
        Ok(())
    }))
}

#[inline(never)]
fn reverse_each_character(mut text: &mut [u8]) {
    while !text.is_empty() {
        let (character, rest) = text.split_at_mut(crate::encoding::text::first(text).1);
        character.reverse();
        text = rest;
    }
}

pub(in crate::m) fn translate(repertoire: &Repertoire, mut arguments: Vec<Expr>) -> Expr {
    let (is_pure, string, old) = (
        are_pure(&arguments),
        arguments.remove(0),
        arguments.remove(0),
    );
    let new = arguments.pop().unwrap_or(Expr::Constant(Value::EMPTY));
    if let (Expr::Constant(old), Expr::Constant(new)) = (&old, &new) {
        let table = Box::new(Translation::new(repertoire, &old.string(), &new.string()));
        return Expr::Text(Code::new(is_pure, move |machine| {
            let start = machine.push_text(&string)?;
            table.apply(machine, start)
        }));
    }
    // Tables in variables are usually the same from one time to the next, so the last is kept.
    let last = RefCell::<Option<Box<(Form, Str, Str, Translation)>>>::default();
    Expr::Text(Code::new(is_pure, move |machine| {
        let start = machine.push_text(&string)?;
        let (old, new) = (
            machine.evaluate(&old)?.into_string(),
            machine.evaluate(&new)?.into_string(),
        );
        machine.charge(old.len() + new.len());
        let (mut last, form) = (last.borrow_mut(), machine.repertoire.form);
        last.take_if(|last| last.0 != form || last.1[..] != old[..] || last.2[..] != new[..]);
        let last = last.get_or_insert_with(|| {
            let table = Translation::new(&machine.repertoire, &old, &new);
            Box::new((form, old, new, table))
        });
        last.3.apply(machine, start)
    }))
}
