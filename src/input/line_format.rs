//! Works out from its first bytes how an input writes its lines.

use super::container::refuse_container;
use crate::diagnostic::{Concern, Error, FileProblem, Remedy, Result, Setting, Warning};
use crate::encoding::{Bom, Encoding, sniff};
use crate::lines::{FIRST_LINE_WINDOW, LineFormat, LineOptions};
use crate::stream::{Input, Reporter};

/// Finds the format of `input`, and leaves it just past its BOM. Any detection has been done.
pub(super) fn read_line_format(
    input: &mut Input,
    options: &LineOptions,
    reporter: &Reporter,
) -> Result<LineFormat> {
    debug_assert!(!options.detects);
    let name = input.name().to_owned();
    let head = input.peek(|head| shows_format(options, head))?;
    let head = &head[..head.len().min(FIRST_LINE_WINDOW)];
    refuse_container(&name, head)?;

    let is_undeclared = options.encoding.is_none() && Bom::of(head).is_none();
    let mut chosen = options.encoding.clone();
    if let Some(named) = &chosen {
        check_named_encoding(named, options.named_by, &name, head, reporter)?;
    } else if is_undeclared && let Some(evident) = evident_encoding(options, &name, head)? {
        let encoding = evident.name().to_owned();
        reporter.warn(Concern::ReadAsEvident { encoding }.about(&name));
        chosen = Some(evident);
    }

    let (encoding, bom_length) = Encoding::of_input(chosen.as_ref(), head);
    let (bom, after_bom) = head.split_at(bom_length);
    let mut format = LineFormat::new(options, encoding, bom, after_bom);
    if is_undeclared && chosen.is_none() {
        format.mark_as_assumed();
    }
    // A profile with an encoding of its own, such as Latin-1, says what a line is that is not
    // UTF-8.
    let profile_encoding = &options.codes.encoding;
    let is_legacy_profile = !profile_encoding.is_unicode() && !options.codes.is_ascii();
    if is_undeclared && is_legacy_profile && profile_encoding.ascii_is_searchable() {
        format.fall_back_to(profile_encoding.clone());
    }
    if format.terminator == b'\r' {
        reporter.warn(Concern::LinesEndInReturns.about(&name));
    }
    input.skip(bom_length);
    Ok(format)
}

/// Whether `head` is enough to tell the format by. No more is awaited, as a pipe may be slow.
fn shows_format(options: &LineOptions, head: &[u8]) -> bool {
    if head.len() >= FIRST_LINE_WINDOW {
        return true;
    }
    let has_whole_line = match &options.encoding {
        _ if options.is_zero_terminated => head.contains(&0),
        Some(named) => named.line_ends().after_first(head).is_some(),
        None => head.contains(&b'\n'),
    };
    // UTF-16 with no BOM is told by where its NULs stand, which takes more than a short line.
    let may_be_wide = options.encoding.is_none()
        && !options.expects_nuls
        && Bom::of(head).is_none()
        && head.contains(&0);
    let needs_larger_sample = may_be_wide && head.len() < sniff::SAMPLE;
    has_whole_line && Bom::is_decided(head) && !needs_larger_sample
}

/// Fails if `head` has the BOM of another encoding than the `named` one, and warns if it is UTF-8.
fn check_named_encoding(
    named: &Encoding,
    named_by: Setting,
    name: &str,
    head: &[u8],
    reporter: &Reporter,
) -> Result<()> {
    let leave_out = Remedy::LeaveOut(named_by);
    if let Some(concern) = sniff::other_bom(named, head) {
        let problem = Warning::new(concern).with_remedy(leave_out).into_problem();
        return Err(Error::unreadable(name, problem));
    }
    // A conversion looks for UTF-8 more closely, as it goes.
    let is_conversion = named_by == Setting::From;
    if !is_conversion && !named.is_unicode() && sniff::is_evidently_utf8(head) {
        let named = named.name().to_owned();
        let warning = Concern::Utf8Misread { named }.about(name);
        reporter.warn(warning.with_remedy(leave_out));
    }
    Ok(())
}

/// The encoding of an input that has no BOM, if that is one whose lines cannot be read as UTF-8.
/// Fails on EBCDIC that the profile does not account for, as its code page cannot be guessed here.
fn evident_encoding(options: &LineOptions, name: &str, head: &[u8]) -> Result<Option<Encoding>> {
    if options.expects_nuls {
        return Ok(None);
    }
    if let Some(wide) = sniff::unmarked_wide(head) {
        return Ok(Some(wide));
    }
    let profile_encoding = &options.codes.encoding;
    if profile_encoding.is_ebcdic() && !head.contains(&b'\n') && str::from_utf8(head).is_err() {
        return Ok(Some(profile_encoding.clone()));
    }
    if sniff::looks_ebcdic(head) {
        return Err(Error::unreadable(name, FileProblem::UnnamedEbcdic));
    }
    Ok(None)
}
