//! One pass over a whole file, which gathers what `examine` judges its encoding by.

use crate::detect::Utf8Finder;
use crate::diagnostic::Result;
use crate::encoding::{Encoding, Kernel, Shift};
use crate::stream::{Chunk, Flow, Pool, Rereader, UncutBytes};

/// The sample stops growing at this many bytes. A larger one takes the detector longer to weigh.
pub(super) const SAMPLE_SIZE: usize = 4096;

/// How many bytes before a word go into the sample with it, as letters are judged in their context.
const LEAD_IN: usize = 16;

/// The most that is taken of one word, so that a text without blanks cannot swell the sample.
const LONGEST_WORD: usize = 256;

/// How many runs that might be UTF-8 are weighed in each chunk. Weighing is slow, and this bounds
/// it in a file that has many such runs by chance, at the risk of missing a later one that is sure.
const MOST_WEIGHED_RUNS: usize = 32;

/// What a whole file shows of its encoding.
#[derive(Default)]
pub(super) struct FileEvidence {
    pub(super) has_invalid_utf8: bool,
    /// Whether some word is UTF-8 beyond doubt.
    pub(super) has_sure_utf8: bool,
    /// The first words that hold bytes outside ASCII, with a blank after each. It is empty only if
    /// the whole file is ASCII.
    pub(super) sample: Vec<u8>,
}

/// What one thread finds in a chunk.
#[derive(Default)]
struct ChunkEvidence {
    has_invalid_utf8: bool,
    has_sure_utf8: bool,
}

/// Whether `encoding` is neither EBCDIC nor wide, so that its text can be mistaken for UTF-8.
pub(super) fn extends_ascii(encoding: &Encoding) -> bool {
    encoding.unit_size() == 1 && !encoding.is_ebcdic()
}

impl FileEvidence {
    /// Reads all of `file`. A word is sure to be UTF-8 if it reads far better so than in `rival`.
    pub(super) fn gather(
        file: &Rereader,
        rival: &Encoding,
        pool: &Pool,
        kernel: Kernel,
    ) -> Result<Self> {
        let utf8 = Encoding::utf8();
        let finder = extends_ascii(rival).then(|| Utf8Finder::new(rival));
        let mut evidence = Self::default();

        // Cutting by the rules of UTF-8 keeps a valid file valid in each chunk.
        let cut = |uncut: UncutBytes| (utf8.safe_length(Shift::default(), uncut.bytes), ());
        let inspect = |chunk: &Chunk<()>, found: &mut ChunkEvidence| {
            let bytes = chunk.bytes;
            found.has_invalid_utf8 = kernel.valid_utf8_length(bytes) < bytes.len();
            found.has_sure_utf8 = finder.as_ref().is_some_and(|finder| {
                let mut runs = finder.candidates(bytes).take(MOST_WEIGHED_RUNS);
                runs.any(|run| finder.is_sure(bytes, &run))
            });
        };
        let commit = |chunk: &Chunk<()>, found: &mut ChunkEvidence| {
            evidence.has_invalid_utf8 |= found.has_invalid_utf8;
            evidence.has_sure_utf8 |= found.has_sure_utf8;
            evidence.add_to_sample(chunk.bytes);
            Ok(Flow::Continue(()))
        };
        pool.stream(
            &mut file.open(),
            ChunkEvidence::default,
            cut,
            inspect,
            commit,
        )?;
        Ok(evidence)
    }

    /// Counts the bytes of the sample that are outside ASCII.
    pub(super) fn non_ascii_count(&self) -> usize {
        self.sample.iter().filter(|byte| !byte.is_ascii()).count()
    }

    fn add_to_sample(&mut self, mut bytes: &[u8]) {
        while self.sample.len() < SAMPLE_SIZE {
            let first_non_ascii = encoding_rs::Encoding::ascii_valid_up_to(bytes);
            if first_non_ascii == bytes.len() {
                return;
            }
            // A byte below `0` is no part of a longer character in any encoding that extends ASCII,
            // so a word can end there without the encoding being known.
            let length = bytes[first_non_ascii..]
                .iter()
                .take(LONGEST_WORD)
                .take_while(|&&byte| byte >= b'0')
                .count();
            let start = first_non_ascii.saturating_sub(LEAD_IN);
            let end = first_non_ascii + length;
            self.sample.extend_from_slice(&bytes[start..end]);
            self.sample.push(b' ');
            // A word that was cut short may end inside a character, so what follows is not taken.
            if length == LONGEST_WORD {
                return;
            }
            bytes = &bytes[end..];
        }
    }
}
