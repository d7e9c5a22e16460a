//! The kernel for text in which ASCII lies between characters that need a large table: the East
//! Asian encodings, and maps of characters beyond ASCII.
//!
//! Such text changes script every few bytes, which no branch predictor can follow. So the input
//! is cut into *stretches*, and each takes three passes that do not branch on a character's kind:
//!
//! 1. [`gather_keys`] squeezes out a 16-bit *key* for each character that needs the table.
//! 2. [`look_up_keys`] looks each key up in a [`Memo`], which gives up to three bytes of output.
//! 3. [`store_block`] puts each answer in the lane where its character started, and stores.
//!
//! A *start* is the first byte of a character that needs the table, and a *trail* is a later byte
//! of one. This is "aあbい" from Shift_JIS to UTF-8, with `--` for [`EMPTY`]:
//!
//! ```text
//! block    61 82 A0 62 82 A2
//! starts    0  1  0  0  1  0     keys      82 A0      82 A2
//! trails    0  0  1  0  0  1     answers   E3 81 82   E3 81 84
//!
//! first    61 E3 -- 62 E3 --
//! second   -- 81 -- -- 81 --
//! third    -- 82 -- -- 84 --     stored    61 E3 81 82 62 E3 81 84
//! ```

use fearless_simd::prelude::*;

use super::byte_set::ByteSet;
use super::byte_table::ByteTable;
use super::driver::Converted;
use super::level::Kernel;
use super::memo::{Memo, MemoEntry, MemoTable};
use super::unicode::{CodePoints, FIRST_SURROGATE_HIGH_BYTE, code_points};
use super::vector::{
    self, EMPTY, EVEN_LANES, MAX_WIDTH, MIN_WIDTH, Mask, Vector, is_start, load, splat, store,
};
use crate::encoding::utf8::{self, FIRST_LEAD_OF_FOUR, FIRST_LEAD_OF_TWO};

/// The most bytes in a stretch. It is short enough for all three passes to stay in the L1 cache.
const STRETCH: usize = 1024;

/// How far past a block its keys reach: three bytes of UTF-8 may start in its last lane.
const LOOK_AHEAD: usize = 2;

/// Says which bytes of the input need the table, and what becomes of the rest.
pub(crate) struct Recoding {
    /// The bytes that start a character to look up.
    starts: ByteSet,
    /// The starts that take the next byte with them. This is `None` for UTF-8, whose trail bytes
    /// can be told by their values.
    leads: Option<ByteSet>,
    /// What becomes of each byte that is neither a start nor a trail.
    others: ByteTable,
}

impl Recoding {
    /// Describes input whose characters have one or two bytes. A character's key is its first
    /// byte and the byte after that, read as a little-endian number.
    pub(in crate::encoding) fn of_pairs(starts: ByteSet, leads: ByteSet) -> Self {
        Self {
            starts,
            leads: Some(leads),
            others: ByteTable::new(|byte| byte),
        }
    }

    /// Describes valid UTF-8, in which a character's key is its code point. `ascii_output` gives
    /// the one byte that an ASCII character becomes, or `None` if it too needs the table.
    pub(crate) fn of_utf8(ascii_output: impl Fn(u8) -> Option<u8>) -> Self {
        let starts = ByteSet::new(|byte| {
            byte >= FIRST_LEAD_OF_TWO || (byte.is_ascii() && ascii_output(byte).is_none())
        });
        // The values of starts and trails are never used, so those bytes are left unchanged.
        let others = ByteTable::new(|byte| {
            if byte.is_ascii() {
                ascii_output(byte).unwrap_or(byte)
            } else {
                byte
            }
        });
        Self {
            starts,
            leads: None,
            others,
        }
    }

    /// Returns whether a character that begins with `byte` needs the table.
    pub(in crate::encoding) fn looks_up(&self, byte: u8) -> bool {
        self.starts.has(byte)
    }
}

impl Kernel {
    /// Converts `bytes` as far as the first character whose entry is declined, or the last whole
    /// block. `compute` gives the entry for a key that `memo` has not seen.
    pub(crate) fn recode(
        self,
        recoding: &Recoding,
        memo: &Memo,
        compute: &dyn Fn(u16) -> MemoEntry,
        bytes: &[u8],
        room: &mut [u8],
    ) -> Converted {
        vectorized!(
            self,
            simd => recode(simd, recoding, memo.table(), compute, bytes, room),
            Converted::NOTHING
        )
    }
}

/// The bitmasks of one block's starts and trails. No lane is in both.
#[derive(Clone, Copy, Default)]
struct LaneRoles {
    starts: u64,
    trails: u64,
}

impl LaneRoles {
    #[inline(always)]
    fn start_count(self) -> usize {
        self.starts.count_ones() as usize
    }

    /// Returns the lane of the start that has `earlier` starts before it.
    #[inline(always)]
    fn lane_of_start(self, earlier: usize) -> usize {
        let mut starts = self.starts;
        for _ in 0..earlier {
            // This clears the lowest bit that is set.
            starts &= starts - 1;
        }
        starts.trailing_zeros() as usize
    }

    /// Makes trails of `lane` and all lanes after it, so that they give no output.
    #[inline(always)]
    fn cut_at(&mut self, lane: usize) {
        let cut_off = u64::MAX << lane;
        self.starts &= !cut_off;
        self.trails |= cut_off;
    }
}

/// One byte for each key of a stretch, with room for a whole vector after the last. Keys and
/// answers are kept as a plane for each of their bytes, as vectors hold them.
type Plane = [u8; STRETCH + MAX_WIDTH];

#[inline(always)]
fn recode<S: Simd>(
    simd: S,
    recoding: &Recoding,
    table: MemoTable,
    compute: &dyn Fn(u16) -> MemoEntry,
    bytes: &[u8],
    room: &mut [u8],
) -> Converted {
    let width = Vector::<S>::LEN;
    let others = recoding.others.loaded(simd);
    let keeps_others = recoding.others.is_identity();
    let mut roles_by_block = [LaneRoles::default(); STRETCH / MIN_WIDTH];
    let mut keys: [Plane; 2] = [[0; _]; 2];
    let mut answers: [Plane; 3] = [[0; _]; 3];

    let mut done = Converted::NOTHING;
    while done.read + width + LOOK_AHEAD <= bytes.len() {
        let rest = &bytes[done.read..];
        let block_count = (rest.len() - LOOK_AHEAD).min(STRETCH) / width;
        let roles_by_block = &mut roles_by_block[..block_count];
        let gathered = gather_keys(simd, recoding, rest, roles_by_block, &mut keys);
        let answer_count = look_up_keys(table, compute, &keys, gathered.count, &mut answers);

        let mut answers_used = 0;
        for mut roles in roles_by_block.iter().copied() {
            let mut block = load(simd, bytes, done.read);
            if !keeps_others {
                block = others.look_up(block);
            }
            if roles.starts | roles.trails == 0 {
                store::<S>(block, room, done.written);
                done.read += width;
                done.written += width;
                continue;
            }

            // If the answers run out in this block, it is converted up to the declined character.
            let mut lanes_taken = width;
            if answers_used + roles.start_count() > answer_count {
                lanes_taken = roles.lane_of_start(answer_count - answers_used);
                roles.cut_at(lanes_taken);
            }

            store_block(simd, block, roles, &answers, answers_used, room, &mut done);
            done.read += lanes_taken;
            answers_used += roles.start_count();
            if lanes_taken < width {
                return done;
            }
        }

        // The last character was converted whole, even if its trail lies past the stretch.
        if recoding.leads.is_some() {
            done.read += usize::from(gathered.ends_in_lead);
        } else {
            done.read = utf8::boundary_from(bytes, done.read);
        }
    }
    done
}

/// What [`gather_keys`] found in a stretch.
struct GatheredKeys {
    count: usize,
    /// Whether the last byte is a lead, whose trail lies past the stretch. UTF-8 never sets this.
    ends_in_lead: bool,
}

/// The first pass: fills in the roles for each block at the start of `bytes`, and writes the low
/// and the high bytes of their keys to `keys`.
#[inline(always)]
fn gather_keys<S: Simd>(
    simd: S,
    recoding: &Recoding,
    bytes: &[u8],
    roles_by_block: &mut [LaneRoles],
    keys: &mut [Plane; 2],
) -> GatheredKeys {
    let width = Vector::<S>::LEN;
    let all_lanes = u64::MAX >> (MAX_WIDTH - width);
    // These copies can stay in registers throughout the loop.
    let start_set = recoding.starts;
    let lead_set = recoding.leads;

    let mut count = 0;
    // This is 1 if the block before ended in a lead, and otherwise 0.
    let mut carry = 0;
    for (index, roles) in roles_by_block.iter_mut().enumerate() {
        let window = &bytes[index * width..][..width + LOOK_AHEAD];
        let block = load(simd, window, 0);

        // Every lane gets the key that it would have if a character started there.
        let key_low;
        let key_high;
        if let Some(lead_set) = lead_set {
            let possible_leads = lead_set.test(simd, block).to_bitmask();
            roles.trails = trails_of(possible_leads, carry) & all_lanes;
            carry = (possible_leads & !roles.trails) >> (width - 1);
            key_low = block;
            key_high = load(simd, window, 1);
        } else {
            roles.trails = (!is_start::<S>(block)).to_bitmask();
            let CodePoints { low, high } = code_points(simd, window, 0);
            // A character of four bytes gets a surrogate's key, which is always declined.
            let has_four = block.simd_ge(FIRST_LEAD_OF_FOUR);
            key_low = low;
            key_high = has_four.select(splat(simd, FIRST_SURROGATE_HIGH_BYTE), high);
        }

        roles.starts = start_set.test(simd, block).to_bitmask() & !roles.trails;
        let at_starts = Mask::<S>::from_bitmask(simd, roles.starts);
        store::<S>(key_low.compress(at_starts), &mut keys[0], count);
        store::<S>(key_high.compress(at_starts), &mut keys[1], count);
        count += roles.start_count();
    }
    GatheredKeys {
        count,
        ends_in_lead: carry != 0,
    }
}

/// Returns the bitmask of trails, given that of the bytes whose values could be leads. `carry` is
/// 1 if lane 0 is the trail of a lead in the block before.
///
/// A trail may have the value of a lead, so in a run of such bytes every second one is a trail.
/// A run that starts in an even lane has its trails in odd lanes, and the other way round. One
/// addition tells the two apart: adding the first bit of a run to the run clears all of it.
///
/// ```text
/// lane              0 1 2 3 4 5 6 7
/// leads             1 1 1 0 0 1 1 0
/// follows_lead      0 1 1 1 0 0 1 1
/// odd_run_starts    0 0 0 0 0 1 0 0
/// even_runs         1 1 1 0 0 0 0 1     the stray bit in lane 7 is masked off below
/// trail_parity      1 1 0 1 1 0 1 0     the even lanes, flipped after each lane of even_runs
/// trails            0 1 0 1 0 0 1 0     trail_parity & follows_lead
/// ```
#[inline(always)]
fn trails_of(possible_leads: u64, carry: u64) -> u64 {
    let leads = possible_leads & !carry;
    let follows_lead = (leads << 1) | carry;
    let odd_run_starts = leads & !EVEN_LANES & !follows_lead;
    let even_runs = odd_run_starts.wrapping_add(leads);
    let trail_parity = EVEN_LANES ^ (even_runs << 1);
    trail_parity & follows_lead
}

/// The second pass: writes the answers for the first `count` keys. It stops at a key that is
/// declined, and returns how many answers it wrote.
#[inline(always)]
fn look_up_keys(
    table: MemoTable,
    compute: &dyn Fn(u16) -> MemoEntry,
    keys: &[Plane; 2],
    count: usize,
    answers: &mut [Plane; 3],
) -> usize {
    debug_assert!(count <= STRETCH, "a byte starts one character at most");
    // The `min` shows that to the compiler, which can then drop the bounds checks.
    for index in 0..count.min(STRETCH) {
        let key = u16::from_le_bytes([keys[0][index], keys[1][index]]);
        let entry = table.get(key, compute);
        if entry == MemoEntry::DECLINED {
            return index;
        }
        let [first, second, third, _] = entry.bytes();
        answers[0][index] = first;
        answers[1][index] = second;
        answers[2][index] = third;
    }
    count
}

/// The third pass, for one block: stores it with its starts replaced by the answers from
/// `first_answer` on, and without its trails. It adds to `done.written` and `done.dropped`.
#[inline(always)]
fn store_block<S: Simd>(
    simd: S,
    block: Vector<S>,
    roles: LaneRoles,
    answers: &[Plane; 3],
    first_answer: usize,
    room: &mut [u8],
    done: &mut Converted,
) {
    let empty = splat(simd, EMPTY);
    let at_starts = Mask::<S>::from_bitmask(simd, roles.starts);
    let without_trails = Mask::<S>::from_bitmask(simd, roles.trails).select(empty, block);

    // `expand_merge` deals its lanes out to the starts, and fills the rest from its last argument.
    let first = load(simd, &answers[0], first_answer).expand_merge(at_starts, without_trails);
    let second = load(simd, &answers[1], first_answer).expand_merge(at_starts, empty);
    let third = load(simd, &answers[2], first_answer).expand_merge(at_starts, empty);

    done.written = if third.simd_eq(empty).all_true() {
        vector::store_pairs::<S>(first, second, room, done.written)
    } else {
        vector::store_triples(simd, [first, second, third], room, done.written)
    };
    done.dropped += vector::count::<S>(first.simd_eq(empty) & at_starts);
}
