//! A profile file in each encoding and with each line end that an editor may give it.

use crate::support::Folder;

const NORDIC: &str = r#"format = 1
name = "YNORDIC"
extends = "DOS"
[codes]
0x9B = "ø£Ø"
255 = ""
"#;

#[test]
fn a_profile_loads_however_an_editor_saved_it() {
    let windows = format!("\u{FEFF}{}\x1A", NORDIC.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for content in [
        windows.into_bytes(),
        utf16,
        NORDIC.replace('\n', "\r").into_bytes(),
    ] {
        Folder::new()
            .with("Y.TOML", content)
            .run("mcharset translate -f Y.TOML", b"\x9B")
            .prints("ø");
    }
}
