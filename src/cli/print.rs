//! Standard output and standard error.

use std::{
    io::{self, Write},
    path::PathBuf,
};

use crate::files::is_standard_stream;

/// How to print a summary beside these outputs, of which one may be standard output.
pub fn printer<'a>(mut outputs: impl Iterator<Item = &'a PathBuf>) -> fn(String) {
    if outputs.any(|path| is_standard_stream(path)) { remark } else { say }
}

/// Prints a result. Unlike `println!`, it does not panic when the reader has gone.
pub fn say(text: impl AsRef<str>) {
    writeln!(io::stdout(), "{}", text.as_ref()).ok();
}

/// Prints a remark on standard error.
pub fn remark(text: impl AsRef<str>) {
    writeln!(io::stderr(), "{}", text.as_ref()).ok();
}
