//! Records as declarations of C99, which C++ reads too.

use super::{Element, Member, NamedEnumeration, Records, Report};
use crate::source::text::visible;

/// The macro that keeps a header from being read twice.
pub fn include_guard(prefix: &str) -> String {
    format!("{}_INCLUDED", prefix.to_uppercase())
}

/// `text` for the inside of a `/* */` comment: it ends none, starts none and holds no trigraph.
pub fn commented(text: &str) -> String {
    let mut safe = String::new();
    for c in visible(text).chars() {
        if matches!(
            (safe.chars().last(), c),
            (Some('*'), '/') | (Some('/'), '*') | (Some('?'), '?')
        ) {
            safe.push(' ');
        }
        safe.push(c);
    }
    safe
}

/// A string literal with the UTF-8 bytes of `text`.
pub fn string(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'"' | b'\\' | b'?' => format!("\\{}", byte as char),
        b' '..=b'~' => (byte as char).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}

/// The initialiser of a `requirement`.
pub fn report(Report { name, place, text }: &Report) -> String {
    let name = name.as_deref().map_or("NULL".to_owned(), string);
    format!("{{{name}, {}, {}}}", string(place), string(text))
}

/// A constant that fits `int64_t`. The least has no literal.
pub fn integer(value: i64) -> String {
    if value == i64::MIN { "INT64_MIN".to_owned() } else { value.to_string() }
}

/// A `typedef` for each enumeration, each followed by a blank line.
pub fn enumerations(records: &Records) -> String {
    let mut text = String::new();
    for NamedEnumeration { source, name, values } in &records.enumerations {
        text += &format!("/* The values of `{}`. */\ntypedef enum {{\n", commented(&source.name));
        for (code, (value, original)) in values.iter().zip(&source.values).enumerate() {
            text += &format!("    {value} = {code}, /* `{}` */\n", commented(original));
        }
        text += &format!("}} {name};\n\n");
    }
    text
}

/// The C type of `element`. It needs `<stdbool.h>` and `<stdint.h>`.
pub fn element_type<'a>(records: &'a Records, element: Element) -> &'a str {
    match element {
        Element::Boolean => "bool",
        Element::Integer(_) => "int64_t",
        Element::Enumeration(index) => &records.enumerations[index].name,
    }
}

/// A `typedef` of a struct with these `members`, followed by a blank line.
pub fn structure(records: &Records, name: &str, purpose: &str, members: &[Member]) -> String {
    let mut text = format!("/* {purpose} */\ntypedef struct {{\n");
    for member in members {
        let lengths: String = member.lengths().iter().map(|length| format!("[{length}]")).collect();
        let show = |words: &str| format!("`{words}`");
        let comment = commented(&(show(&member.heading()) + &member.remarks(show)));
        let kind = element_type(records, member.element);
        text += &format!("    {kind} {}{lengths}; /* {comment} */\n", member.field);
    }
    if members.is_empty() {
        text += "    char unused; /* C has no empty struct. */\n";
    }
    text + &format!("}} {name};\n\n")
}

/// Statements that copy the `members` of `*record` to the start of the array `values` of `int64_t`.
pub fn to_values(members: &[Member], record: &str) -> String {
    copy(members, record, |member, element| {
        format!("values[{}] = (int64_t){element};", member.position(members[0].variables.start))
    })
}

/// Statements that fill the `members` of `*record` from the array `values` of all variables.
pub fn from_values(records: &Records, members: &[Member], record: &str) -> String {
    copy(members, record, |member, element| {
        let kind = element_type(records, member.element);
        format!("{element} = ({kind})values[{}];", member.position(0))
    })
}

/// A `statement` about an element of each member, in a loop for each dimension.
fn copy(members: &[Member], record: &str, statement: impl Fn(&Member, &str) -> String) -> String {
    let mut text =
        if members.is_empty() { format!("    (void){record};\n") } else { String::new() };
    for member in members {
        let (mut element, mut indent) = (format!("{record}->{}", member.field), "    ".to_owned());
        for (depth, length) in member.lengths().into_iter().enumerate() {
            let index = format!("i{depth}");
            text += &format!("{indent}for (size_t {index} = 0; {index} < {length}; {index}++)\n");
            element += &format!("[{index}]");
            indent += "    ";
        }
        text += &format!("{indent}{}\n", statement(member, &element));
    }
    text
}
