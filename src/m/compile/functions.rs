//! Says which code each intrinsic function is.

use super::expressions::{expression, expressions};
use super::strings;
use crate::m::fault::MResult;
use crate::m::functions::lists::ListBuilder;
use crate::m::functions::{
    Process, bits, bytes, codes, dates, lists, names, numbers, recoding, width,
};
use crate::m::machine::{Closure, CompileScope, Machine, Operand};
use crate::m::syntax::{Expression, Function, ListArgument};
use crate::m::value::Value;

enum Implementation {
    /// It makes a closure of its own, which borrows its arguments. The busiest functions are these.
    Compiled(fn(&mut CompileScope, &[Expression]) -> Operand),
    /// It is handed the values of its arguments, and needs little else.
    OfValues(fn(&mut Process, &[Value]) -> MResult<Value>),
    /// It is handed the values of its arguments, and the whole machine.
    OfMachine(fn(&mut Machine, &[Value]) -> MResult<Value>),
}

fn implementation(function: Function, argument_count: usize) -> Implementation {
    use Implementation::{Compiled, OfMachine, OfValues};
    match function {
        Function::Ascii => Compiled(strings::ascii),
        Function::Char => Compiled(strings::char),
        Function::Extract => Compiled(strings::extract),
        Function::Find => Compiled(strings::find),
        Function::Fnumber => OfValues(numbers::format),
        Function::Justify if argument_count == 2 => Compiled(strings::justify),
        Function::Justify => OfValues(numbers::justify),
        Function::Length => Compiled(strings::length),
        Function::Piece => Compiled(strings::piece),
        Function::Qlength => OfValues(names::length),
        Function::Qsubscript => OfValues(names::subscript),
        Function::Random => OfValues(numbers::random),
        Function::Reverse => Compiled(strings::reverse),
        Function::Stack => OfMachine(Machine::stack_function),
        Function::Translate => Compiled(strings::translate),
        Function::View => OfMachine(Machine::view_function),

        Function::Collate => OfMachine(Machine::library_collate),
        Function::Compare => OfMachine(Machine::library_compare),
        Function::Lower => OfMachine(Machine::library_lower),
        Function::Patcode => OfMachine(Machine::library_patcode),
        Function::Upper => OfMachine(Machine::library_upper),
        Function::Zprofile => OfMachine(Machine::profile_function),

        Function::Zascii => OfValues(codes::byte_ascii),
        Function::Zbitand => OfValues(bits::and),
        Function::Zbitcount => OfValues(bits::count),
        Function::Zbitfind => OfValues(bits::find),
        Function::Zbitget => OfValues(bits::get),
        Function::Zbitlen => OfValues(bits::length),
        Function::Zbitnot => OfValues(bits::not),
        Function::Zbitor => OfValues(bits::or),
        Function::Zbitset => OfValues(bits::set),
        Function::Zbitstr => OfValues(bits::filled),
        Function::Zbitxor => OfValues(bits::xor),
        Function::Zchar => OfValues(codes::byte_char),
        Function::Zconvert if argument_count == 2 => OfValues(codes::convert_case),
        Function::Zconvert => OfValues(recoding::convert),
        Function::Zdate => OfValues(dates::format),
        Function::Zextract => OfValues(codes::byte_extract),
        Function::Zfind => OfValues(codes::byte_find),
        Function::Zjustify if argument_count == 2 => OfValues(bytes::justify),
        Function::Zjustify => OfValues(numbers::justify),
        Function::Zlength => OfValues(codes::byte_length),
        Function::Zsubstr => OfValues(bytes::substring),
        Function::Ztranslate => OfValues(bytes::translate),
        Function::Zwidth => OfValues(width::width),
        Function::Zwrite => OfValues(names::zwrite),

        Function::Double => OfValues(numbers::double),
        Function::IsUnicode => OfValues(codes::is_unicode),
        Function::List => OfValues(lists::list),
        Function::ListGet => OfValues(lists::get),
        Function::ListLength => OfValues(lists::length),
        Function::ListValid => OfValues(lists::is_valid),
        Function::Wascii => OfValues(codes::wide_ascii),
        Function::Wchar => OfValues(codes::wide_char),
        Function::WisWide => OfValues(codes::has_code_above::<0xFFFF>),
        Function::Wlength => OfValues(codes::wide_length),
        Function::Zhex => OfValues(numbers::hex),
        Function::ZisWide => OfValues(codes::has_code_above::<0xFF>),
        Function::Zlascii => OfValues(codes::word_ascii::<4>),
        Function::Zlchar => OfValues(codes::word_char::<4>),
        Function::Zwascii => OfValues(codes::word_ascii::<2>),
        Function::Zwchar => OfValues(codes::word_char::<2>),
    }
}

pub(super) fn function(
    scope: &mut CompileScope,
    function: Function,
    trees: &[Expression],
) -> Operand {
    match implementation(function, trees.len()) {
        Implementation::Compiled(compile) => compile(scope, trees),
        Implementation::OfValues(body) => {
            let arguments = expressions(scope, trees);
            Operand::Value(Closure::new(move |machine| {
                machine.with_values(&arguments, |machine, values| {
                    body(&mut machine.process(), values)
                })
            }))
        }
        Implementation::OfMachine(body) => {
            let arguments = expressions(scope, trees);
            Operand::Value(Closure::new(move |machine| {
                machine.with_values(&arguments, body)
            }))
        }
    }
}

enum ListOperand {
    Missing,
    Value(Operand),
    Double(Operand),
}

/// `$LISTBUILD`. An undefined local makes a missing item, and no error.
pub(super) fn list_build(scope: &mut CompileScope, trees: &[ListArgument]) -> Operand {
    let mut items = Vec::with_capacity(trees.len());
    for tree in trees {
        items.push(match tree {
            ListArgument::Missing => ListOperand::Missing,
            ListArgument::Value(value) => ListOperand::Value(expression(scope, value)),
            ListArgument::Double(value) => ListOperand::Double(expression(scope, value)),
        });
    }
    Operand::Value(Closure::new(move |machine| {
        let mut list = ListBuilder::default();
        for item in &items {
            match item {
                ListOperand::Missing => list.push_missing(),
                ListOperand::Value(Operand::Local(symbol))
                    if machine.variables.node(*symbol).value.is_none() =>
                {
                    list.push_missing();
                }
                ListOperand::Value(operand) => {
                    let value = machine.evaluate(operand)?;
                    list.push_value(&machine.repertoire, &value);
                }
                ListOperand::Double(operand) => list.push_double(&machine.evaluate(operand)?)?,
            }
            machine.meter.check_length(list.length())?;
        }
        Ok(list.finish(&machine.repertoire))
    }))
}
