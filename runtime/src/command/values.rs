//! The arguments of `--set` and `--set-file`, as names and the text of their values.

use crate::decode::{NoText, decode};
use serde_json::Value;
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// Far more than the values of all parameters that a specification can have, so that only a file
/// without end meets it.
const MOST_BYTES: u64 = 64 << 20;

/// The members of the JSON object in the file at `path`, in order.
///
/// # Errors
/// If it cannot be read, or holds anything else.
pub fn read_values(path: &Path) -> Result<Vec<(String, String)>, String> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes));
    parse_values(read.map(|_| bytes))
}

/// Like `read_values`, for what reading the file has given.
pub fn parse_values(bytes: std::io::Result<Vec<u8>>) -> Result<Vec<(String, String)>, String> {
    let bytes = bytes.map_err(|error| format!("cannot read it: {error}"))?;
    let json = decode(&bytes).map_err(|NoText { fault, help }| format!("it {fault}; {help}"))?;
    match serde_json::from_str(&json) {
        Ok(Value::Object(members)) => {
            Ok(members.into_iter().map(|(name, value)| (name, text(&value))).collect())
        }
        Ok(_) => {
            Err(r#"expected one object, such as {"spare": 2, "broken": [true, false]}"#.into())
        }
        Err(error) => Err(format!("it is not JSON: {error}")),
    }
}

/// `value` as `--set` would take it.
fn text(value: &Value) -> String {
    match value {
        Value::String(name) => name.clone(),
        Value::Array(items) => {
            format!("[{}]", items.iter().map(text).collect::<Vec<_>>().join(","))
        }
        _ => value.to_string(),
    }
}
