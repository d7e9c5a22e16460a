//! Runs of a mapping, in hexadecimal: `A4:20AC` maps one key, `A0-FF:A0` maps consecutive keys
//! to consecutive values, and `8740-879C:` says that these keys have no value.

struct Run {
    first: u32,
    last: u32,
    start: Option<u32>,
}

impl Run {
    fn value(&self, key: u32) -> Option<u32> {
        Some(self.start? + (key - self.first))
    }
}

/// Runs in ascending order.
pub(in crate::encoding) struct Runs(Vec<Run>);

impl Runs {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let number = |digits: &str| u32::from_str_radix(digits, 16).ok();
        let run = |run: &str| {
            let (keys, start) = run.split_once(':')?;
            let (first, last) = keys.split_once('-').unwrap_or((keys, keys));
            Some(Run {
                first: number(first)?,
                last: number(last)?,
                start: number(start),
            })
        };
        text.split_ascii_whitespace()
            .map(run)
            .collect::<Option<_>>()
            .map(Self)
    }

    /// What the runs say of `key`, or what `otherwise` does where they are silent.
    pub(in crate::encoding) fn get_or(
        &self,
        key: u32,
        otherwise: impl FnOnce() -> Option<u32>,
    ) -> Option<u32> {
        match self.0.get(self.0.partition_point(|run| run.last < key)) {
            Some(run) if run.first <= key => run.value(key),
            _ => otherwise(),
        }
    }

    pub(in crate::encoding) fn entries(&self) -> impl Iterator<Item = (u32, Option<u32>)> {
        self.0
            .iter()
            .flat_map(|run| (run.first..=run.last).map(|key| (key, run.value(key))))
    }
}
