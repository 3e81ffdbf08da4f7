//! libFuzzer's way into the importer. `scripts/fuzz` runs it.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::{Corpus, fuzz_target};
use meshplan::fuzzing::run;

/// That of the seed. Inputs of other formats are not kept, so that the time goes to one reader.
static FORMAT: LazyLock<Option<String>> =
    LazyLock::new(|| run(&std::fs::read(std::env::var_os("FUZZ_SEED")?).ok()?).format);

fuzz_target!(|bytes: &[u8]| -> Corpus {
    let format = run(bytes).format;
    if format.is_none() || format == *FORMAT { Corpus::Keep } else { Corpus::Reject }
});
