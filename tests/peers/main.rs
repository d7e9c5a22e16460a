//! Holds mcharset to the programs whose answers it must give. `.ci/install-peers` installs them.

mod evaluator;
mod exports;
mod faults;
mod grammar;
mod iconv;
mod manual;
mod patterns;
#[path = "../../src/encoding/tables/generator/probe.rs"]
mod probe;
mod prompt;
mod repair;
mod sort;
mod spark;
#[path = "../cli/support.rs"]
#[allow(dead_code, reason = "the command line's tests use the rest")]
mod support;

use proptest::test_runner::{Config, RngSeed, contextualize_config};

/// The command that runs a program of GT.M. It takes the mode, `M` or `UTF-8`, and the program.
const GTM: &str = concat!("bash '", env!("CARGO_MANIFEST_DIR"), "/tests/peers/gtm'");

/// Asks for the same `cases` in every run, unless the `PROPTEST_` variables ask for others.
fn seeded(cases: u32) -> Config {
    contextualize_config(Config {
        cases,
        rng_seed: RngSeed::Fixed(1977),
        failure_persistence: None,
        max_shrink_time: 20_000,
        ..Config::default()
    })
}
