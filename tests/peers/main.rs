//! Holds mcharset to the programs whose answers it must give. `.ci/install-peers` installs them.

mod iconv;
#[path = "../../src/encoding/tables/generator/probe.rs"]
mod probe;
#[path = "../cli/support.rs"]
#[allow(dead_code, reason = "the command line's tests use the rest")]
mod support;
