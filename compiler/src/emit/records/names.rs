//! The specification's names as identifiers of each target.

use super::NamedEnumeration;
use crate::model::Enumeration;
use crate::source::text::{Names, snake_case};

/// A language that specc writes.
#[derive(Clone, Copy)]
pub enum Target<'a> {
    Rust,
    /// Every name outside a struct starts with `prefix`, which is in snake case.
    C {
        prefix: &'a str,
    },
    Python,
}

/// The types that generated Rust defines or uses, and those of the prelude.
const RUST_TYPES: &str = "\
    Arc AsMut AsRef Box BrokenAssumption Budget Cancel Clone Controller Copy Debug Default Drop Eq \
    Err Error Extend Family Field Fn From Hash Init Inputs Into IntoIterator Iterator LazyLock \
    None Ok Option Options Ord Outputs Parameters PartialEq PartialOrd Player Portfolio Progress \
    Refusal Region Requirement Result Routine Scope Self Send Shield Sized Solution Solver Some \
    State Strategy String Sync Table ToOwned ToString TryFrom TryInto Vec Verdict StrategyRequest Wires";

/// The types that generated Python defines or uses.
const PYTHON_TYPES: &str = "\
    Any BrokenAssumption Controller False Fault Inputs IntEnum Iterator List None Optional Outputs \
    Requirement Sequence Shield State True ValueError";

/// What generated C defines after its prefix.
const C_NAMES: &str = "\
    accept adopt advance allows answer assumed_code assumed_routine assumptions bad_argument \
    bad_parameter broken_at_start broken_by broken_in broken_initial broken_range broken_step \
    cancel cancelled check controller controller_free correct cost decode default_parameters \
    encode enums_are_ints fewest_flags field fields first_code first_routine follow get_state \
    hidden included initial_code initial_routine inputs internal_error never next_code \
    next_routine nodes ok open options out_of_memory outputs parameters propose read read_inputs \
    requirement requirements reset routine run solve solver solver_free solver_new start \
    start_from state status status_text step strategy strategy_free synthesize take_over timeout \
    unrealizable verdict work write_outputs";

/// The keywords of C and of C++, which may include a header, and the macros of the standard
/// headers and of the usual compilers that a variable might be named after.
const C_WORDS: &str = "\
    alignas alignof and and_eq asm auto bitand bitor bool break case catch char class co_await \
    co_return co_yield compl complex concept const const_cast consteval constexpr constinit \
    continue decltype default delete do double dynamic_cast else enum errno explicit export extern \
    false float for friend goto i386 if imaginary inline int linux long math_errhandling mutable \
    namespace new noexcept noreturn not not_eq nullptr operator or or_eq private protected public \
    register reinterpret_cast requires restrict return short signed sizeof static static_assert \
    static_cast stderr stdin stdout struct switch template this thread_local throw true try \
    typedef typeid typename typeof typeof_unqual union unix unsigned using virtual void volatile \
    while xor xor_eq BUFSIZ CHAR_BIT EDOM EILSEQ EOF ERANGE EXIT_FAILURE EXIT_SUCCESS HUGE_VAL \
    INFINITY NAN NDEBUG NULL SEEK_CUR SEEK_END SEEK_SET";

/// Python's keywords, the types that annotations name, and what every class has.
const PYTHON_WORDS: &str = "\
    BUILTINS False None Sequence True and as assert async await bool break class continue def del \
    elif else except finally for from global if import in int is lambda mro nonlocal not or pass \
    raise return try while with yield";

fn lists(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

fn is_reserved_in_c(name: &str) -> bool {
    // The headers reserve whole families of types and limits.
    let starts = |starts: &str| starts.split(' ').any(|start| name.starts_with(start));
    let ends = |ends: &str| ends.split(' ').any(|end| name.ends_with(end));
    let is_type = starts("char int max_align ptrdiff size uint wchar") && ends("_t");
    let is_limit = starts("CHAR INT LLONG LONG PTRDIFF RAND SHRT SIG SIZE UINT WCHAR WINT")
        && ends("_MIN _MAX _WIDTH");
    is_type || is_limit || lists(C_WORDS, name)
}

impl Target<'_> {
    /// A scope in which only the keywords are taken.
    fn scope(self) -> Names {
        match self {
            Target::Rust => Names::default(),
            Target::C { .. } => Names::avoiding(is_reserved_in_c),
            Target::Python => Names::avoiding(|name| lists(PYTHON_WORDS, name)),
        }
    }

    /// `name` in the characters that identifiers may have.
    fn spell(self, name: &str) -> String {
        let convert = |c: char| match c {
            '0'..='9' | 'A'..='Z' | 'a'..='z' => c.to_string(),
            // Other scripts would draw lints that only a crate's root can allow.
            'À'..='Ö' | 'Ø'..='ö' | 'ø'..='ÿ' if !matches!(self, Target::C { .. }) => {
                c.to_string()
            }
            _ if c.is_alphanumeric() => format!("u{:x}", c as u32),
            _ => "_".to_owned(),
        };
        name.chars().map(convert).collect()
    }
}

/// Each of `names` as a field, beside these `types`. One that is an identifier already keeps it,
/// whatever comes before it.
pub fn fields(names: &[&str], types: &[&str], target: Target) -> Vec<String> {
    let preferred: Vec<String> = names.iter().map(|name| target.spell(name)).collect();
    let mut order: Vec<usize> = (0..preferred.len()).collect();
    order.sort_by_cached_key(|&index| target.scope().fresh(&preferred[index]) != names[index]);

    let mut scope = target.scope();
    if !matches!(target, Target::Rust) {
        for name in types {
            scope.fresh(name);
        }
    }
    if let Target::C { prefix } = target {
        scope.fresh(&super::c::include_guard(prefix));
    }
    let mut fields = vec![String::new(); preferred.len()];
    for index in order {
        fields[index] = scope.fresh(&preferred[index]);
    }
    fields
}

/// Names each of `sources` and its values, in the target's own style.
pub fn enumerations<'a>(
    sources: Vec<&'a Enumeration>,
    target: Target,
) -> Vec<NamedEnumeration<'a>> {
    // In C, the values share the scope of the types and the functions.
    let mut globals = target.scope();
    if let Target::C { prefix } = target {
        for name in C_NAMES.split(' ') {
            globals.fresh(&format!("{prefix}_{name}"));
            globals.fresh(&format!("{prefix}_{name}").to_uppercase());
        }
    }

    let mut enumerations = Vec::new();
    for source in sources {
        let (snake, camel) = (words(&source.name), camel_case(&source.name));
        let name = globals.fresh(&match target {
            Target::Rust if lists(RUST_TYPES, &camel) => format!("{camel}Value"),
            Target::Python if lists(PYTHON_TYPES, &camel) => format!("{camel}Value"),
            Target::Rust | Target::Python => camel,
            Target::C { prefix } if lists(C_NAMES, &snake) => format!("{prefix}_{snake}_value"),
            Target::C { prefix } => format!("{prefix}_{snake}"),
        });
        let (mut values, mut scope) = (Vec::new(), target.scope());
        if matches!(target, Target::Rust) {
            scope.fresh("ALL");
        }
        for value in &source.values {
            values.push(match target {
                Target::Rust => scope.fresh(&camel_case(value)),
                Target::Python => scope.fresh(&words(value).to_uppercase()),
                Target::C { prefix } => {
                    globals.fresh(&format!("{prefix}_{snake}_{}", words(value)).to_uppercase())
                }
            });
        }
        enumerations.push(NamedEnumeration { source, name, values });
    }
    enumerations
}

/// `name` in snake case, starting with a letter.
fn words(name: &str) -> String {
    let snake = snake_case(name);
    if snake.starts_with(|c: char| c.is_ascii_alphabetic()) { snake } else { format!("v{snake}") }
}

fn camel_case(name: &str) -> String {
    let capitalised = |word: &str| word[..1].to_uppercase() + &word[1..];
    words(name).split('_').map(capitalised).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use specc_templates::{C_DEFINITIONS, C_HEADER, CONTROLLER, INTERFACE, REQUIREMENT};

    fn is_in_a_word(c: char) -> bool {
        c.is_alphanumeric() || c == '_'
    }

    #[test]
    fn no_enumeration_can_take_a_name_of_the_templates() {
        for template in [C_HEADER, C_DEFINITIONS] {
            for rest in template.to_lowercase().split("{{p}}_").skip(1) {
                let name = rest.split(|c| !is_in_a_word(c)).next().unwrap();
                assert!(lists(C_NAMES, name), "add `{name}` to C_NAMES");
            }
        }
        for line in [CONTROLLER, INTERFACE, REQUIREMENT].concat().lines() {
            let words: Vec<&str> = line.split(|c| !is_in_a_word(c)).collect();
            let is_declaration = |at: usize| {
                !line.trim_start().starts_with("//")
                    && (at > 0 && ["struct", "enum", "type"].contains(&words[at - 1])
                        || words.contains(&"use"))
            };
            for (at, name) in words.iter().enumerate() {
                if name.starts_with(char::is_uppercase) && is_declaration(at) {
                    assert!(lists(RUST_TYPES, name), "add `{name}` to RUST_TYPES");
                }
            }
        }
    }
}
