//! GT.M's `$ZBIT` functions.
//!
//! The first byte of a bit string says how many bits of its last byte are spare. The bits follow,
//! with bit 1 at the top of the second byte. Spare bits may hold anything, and each function leaves
//! in them what GT.M does, so that the strings are equal too.

use super::bytes::{bytes_of, string_of};
use super::process::{Process, integer_or};
use crate::m::fault::{ErrorCode, MResult};
use crate::m::value::Value;

/// The most bits that GT.M's `$ZBITSTR` gives.
const MOST_BITS: usize = 253_952;

struct Bits {
    /// Just enough to hold `length` bits.
    bytes: Vec<u8>,
    length: usize,
}

/// The bit at `index` within its byte.
fn mask(index: usize) -> u8 {
    0x80 >> (index % 8)
}

fn is_true(value: &Value) -> MResult<bool> {
    Ok(value.to_integer()? != 0)
}

impl Bits {
    fn of(process: &Process, value: &Value) -> MResult<Self> {
        if let [spare @ 0..8, bytes @ ..] = &bytes_of(process, value)?[..]
            && let Some(length) = (8 * bytes.len()).checked_sub(usize::from(*spare))
        {
            let bytes = bytes.to_vec();
            return Ok(Self { bytes, length });
        }
        ErrorCode::BIT_STRING.raise("this is not a bit string")
    }

    fn spare_count(&self) -> u8 {
        (8 * self.bytes.len() - self.length) as u8
    }

    fn into_value(mut self, process: &Process) -> MResult<Value> {
        self.bytes.insert(0, self.spare_count());
        string_of(process, &self.bytes)
    }

    fn clear_spare_bits(&mut self) {
        let kept = u8::MAX << self.spare_count();
        if let Some(last) = self.bytes.last_mut() {
            *last &= kept;
        }
    }

    fn is_set(&self, index: usize) -> bool {
        self.bytes[index / 8] & mask(index) != 0
    }

    /// The index of the bit at `position`, which counts from 1.
    fn index_of(&self, position: &Value) -> MResult<usize> {
        match usize::try_from(position.to_integer()?) {
            Ok(position) if (1..=self.length).contains(&position) => Ok(position - 1),
            _ => ErrorCode::BIT_POSITION.raise("the bit string has no such position"),
        }
    }

    /// Combines each byte with that of `other`, as far as both go.
    fn combine(&mut self, other: &Self, operation: fn(u8, u8) -> u8) {
        for (byte, &other) in self.bytes.iter_mut().zip(&other.bytes) {
            *byte = operation(*byte, other);
        }
    }
}

fn shorter_and_longer(process: &Process, arguments: &[Value]) -> MResult<(Bits, Bits)> {
    let one = Bits::of(process, &arguments[0])?;
    let other = Bits::of(process, &arguments[1])?;
    if one.length <= other.length {
        Ok((one, other))
    } else {
        Ok((other, one))
    }
}

/// `$ZBITSTR(LENGTH,BIT)`
pub(in crate::m) fn filled(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let Ok(length @ 1..=MOST_BITS) = usize::try_from(arguments[0].to_integer()?) else {
        return ErrorCode::BIT_COUNT.raise(format!("a bit string has 1 to {MOST_BITS} bits"));
    };
    let byte = match integer_or(arguments, 1, 0)? {
        0 => 0,
        _ => u8::MAX,
    };
    let bytes = vec![byte; length.div_ceil(8)];
    let mut bits = Bits { bytes, length };
    bits.clear_spare_bits();
    bits.into_value(process)
}

/// `$ZBITLEN(BITS)`
pub(in crate::m) fn length(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    Ok(Value::integer(Bits::of(process, &arguments[0])?.length))
}

/// `$ZBITCOUNT(BITS)`: how many are set.
pub(in crate::m) fn count(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let mut bits = Bits::of(process, &arguments[0])?;
    bits.clear_spare_bits();
    let counts = bits.bytes.iter().map(|byte| u64::from(byte.count_ones()));
    Ok(Value::integer(counts.sum::<u64>()))
}

/// `$ZBITGET(BITS,POSITION)`
pub(in crate::m) fn get(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let bits = Bits::of(process, &arguments[0])?;
    Ok(bits.is_set(bits.index_of(&arguments[1])?).into())
}

/// `$ZBITSET(BITS,POSITION,BIT)`
pub(in crate::m) fn set(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let mut bits = Bits::of(process, &arguments[0])?;
    let index = bits.index_of(&arguments[1])?;
    if is_true(&arguments[2])? {
        bits.bytes[index / 8] |= mask(index);
    } else {
        bits.bytes[index / 8] &= !mask(index);
    }
    bits.into_value(process)
}

/// `$ZBITFIND(BITS,BIT,FIRST)`. Like `$FIND`, it gives the position after the one found, or 0.
pub(in crate::m) fn find(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let bits = Bits::of(process, &arguments[0])?;
    let wanted = is_true(&arguments[1])?;
    let start = integer_or(arguments, 2, 1)?.max(1) as usize - 1;
    let found = (start..bits.length).find(|&index| bits.is_set(index) == wanted);
    Ok(Value::integer(found.map_or(0, |index| index + 2)))
}

/// `$ZBITNOT(BITS)`
pub(in crate::m) fn not(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let mut bits = Bits::of(process, &arguments[0])?;
    for byte in &mut bits.bytes {
        *byte = !*byte;
    }
    bits.into_value(process)
}

/// `$ZBITAND(BITS,BITS)`, which is as long as the shorter.
pub(in crate::m) fn and(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let (mut shorter, longer) = shorter_and_longer(process, arguments)?;
    shorter.combine(&longer, |one, other| one & other);
    shorter.into_value(process)
}

/// `$ZBITXOR(BITS,BITS)`, which is as long as the shorter.
pub(in crate::m) fn xor(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let (mut shorter, longer) = shorter_and_longer(process, arguments)?;
    shorter.combine(&longer, |one, other| one ^ other);
    shorter.clear_spare_bits();
    shorter.into_value(process)
}

/// `$ZBITOR(BITS,BITS)`, which is as long as the longer.
pub(in crate::m) fn or(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let (mut shorter, mut longer) = shorter_and_longer(process, arguments)?;
    // GT.M does not do this, and so may set bits that neither string has.
    if shorter.length < longer.length {
        shorter.clear_spare_bits();
    }
    longer.combine(&shorter, |one, other| one | other);
    longer.into_value(process)
}
