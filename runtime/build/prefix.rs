//! Gives every global symbol of the C code a private prefix, so that a program can hold other
//! copies of CUDD too. `src/bdd/ffi.rs` links to the prefixed names.

/// How the names of those symbols start. Macros and types that start alike are renamed with them,
/// which does no harm. No name from the C library that the code uses may start so.
const STEMS: &[&str] = &[
    "Cudd_",
    "Epd",
    "IsInf",
    "IsNan",
    "MM",
    "Mtr_",
    "cudd",
    "ddTotal",
    "getSoftDataLimit",
    "specc_",
    "st_",
    "util_",
    "zddTotal",
    "zdd_",
];

/// The prefix of this package. Copies of the runtime that meet in one program differ in name or
/// version, so each calls its own C code.
pub fn of_package() -> String {
    concat!(env!("CARGO_PKG_NAME"), "_", env!("CARGO_PKG_VERSION"), "_").replace(is_separator, "_")
}

/// The C code `text`, with `prefix` before each name that has one of the stems.
pub fn apply(prefix: &str, text: &str) -> String {
    let mut renamed = String::new();
    for line in text.split_inclusive('\n') {
        let names_a_file = line.starts_with("#include");
        for word in line.split_inclusive(is_separator) {
            if !names_a_file && STEMS.iter().any(|stem| word.starts_with(stem)) {
                renamed += prefix;
            }
            renamed += word;
        }
    }
    renamed
}

fn is_separator(character: char) -> bool {
    !character.is_ascii_alphanumeric() && character != '_'
}
