//! Formulas, plans and code are fit to be read: whole, in one notation, without empty terms or
//! repeated work.

use crate::{ask, example, seeds, spec};
use specc_tests::command::run;
use specc_tests::games::{Game, Kind, corpus};
use specc_tests::specc;
use std::fs;

/// Flags under which the formula takes each of its shapes.
pub const ROUTES: [&[&str]; 4] =
    [&[], &["--monitors=never"], &["--method=parity"], &["--disable=all"]];

pub fn shown(stage: &str, flags: &[&str], text: &str) -> String {
    let outcome = ask(&[&["show", stage], flags].concat(), text);
    assert_eq!(outcome.status, Some(0), "{outcome:#?}\n{text}");
    outcome.stdout
}

pub fn games() -> Vec<String> {
    let patterned = seeds(12).map(|seed| Game::random(Kind::ManyPatterns, seed));
    let mut games: Vec<String> =
        corpus(seeds(120)).chain(patterned).map(|game| game.to_string()).collect();
    games.extend(["server", "lift", "printer", "robot"].map(example));
    games
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '.')
        .map(|word| word.split('.').next().unwrap())
}

/// The statements of `code`, each on one line, with `loop {` and every `}` as statements of their
/// own.
fn statements(code: &str) -> Vec<String> {
    let (mut statements, mut open) = (Vec::new(), String::new());
    for line in code.lines().map(str::trim).filter(|line| !line.starts_with("//")) {
        open = format!("{open} {line}").trim().to_owned();
        if line.ends_with([';', '{', '}']) {
            statements.push(std::mem::take(&mut open));
        }
    }
    statements
}

/// Each call of `game` in `statement`, and each intersection of two plain sets.
fn operations(statement: &str) -> Vec<&str> {
    let mut operations = Vec::new();
    for (start, _) in
        statement.match_indices("game.cpre").chain(statement.match_indices("game.next"))
    {
        let mut depth = 0;
        let length = statement[start..].find(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            c == ')' && depth == 0
        });
        operations.push(&statement[start..=start + length.unwrap()]);
    }
    let pieces = statement.split(['=', '|', '(', ')', ',', ';']).map(str::trim);
    operations.extend(
        pieces.filter(|it| {
            it.find(" & ").is_some() && !it.starts_with("& ") && !it.contains("game.")
        }),
    );
    operations
}

fn written(statement: &str) -> Vec<&str> {
    let names = [".keep_either(", "= "].iter().find_map(|mark| statement.split_once(mark));
    let names = names.map_or("", |(names, _)| names);
    words(names).filter(|word| !["", "let", "mut"].contains(word)).collect()
}

/// The first operation of `code` whose result is known already, or is the same in each round of its
/// loop.
fn needless_operation(code: &str) -> Option<String> {
    let statements = statements(code);
    // What has been computed, and for each open brace what its loop writes.
    let (mut known, mut braces): (Vec<&str>, Vec<Option<Vec<&str>>>) = Default::default();
    for (index, statement) in statements.iter().enumerate() {
        let in_loop = braces.iter().flatten().last();
        for operation in operations(statement) {
            let varies =
                in_loop.is_none_or(|names| words(operation).any(|word| names.contains(&word)));
            if !varies || known.contains(&operation) {
                return Some(operation.to_owned());
            }
            known.push(operation);
        }
        let mut stale = written(statement);
        if statement == "loop {" {
            let mut depth = 1;
            for inner in &statements[index + 1..] {
                depth += i32::from(inner.ends_with('{')) - i32::from(inner.ends_with('}'));
                if depth == 0 {
                    break;
                }
                stale.extend(written(inner));
            }
            braces.push(Some(stale.clone()));
        } else if statement.ends_with('{') {
            braces.push(None);
        } else if statement.trim_end_matches(';').ends_with('}') {
            stale = braces.pop().flatten().unwrap_or_default();
        }
        known.retain(|operation| {
            !braces.is_empty() && !words(operation).any(|word| stale.contains(&word))
        });
    }
    None
}

#[test]
fn the_search_for_needless_operations_finds_them() {
    let found =
        |body: &str| needless_operation(&format!("fn f() {{\n{}\n}}", body.replace("  ", "\n")));
    assert_eq!(found("a = game.cpre(&z);  b = &a | game.cpre(&z);").unwrap(), "game.cpre(&z)");
    assert_eq!(found("loop {  y |= open & guards.y;  }").unwrap(), "open & guards.y");
    let changing = "a = game.cpre(&z);  loop {  z &= game.cpre(&z);  b = game.cpre(&z);  }";
    assert_eq!(found(changing), None);
}

#[test]
fn nothing_is_cut_off_or_computed_twice() {
    for (index, game) in games().iter().enumerate() {
        let flags = ROUTES[index % ROUTES.len()];
        let [formula, plan, code] =
            ["formula", "plan", "code"].map(|stage| shown(stage, flags, game));
        for text in [&formula, &plan, &code] {
            assert!(
                !text.contains("_etc") && !text.contains(['…', '∧', '∨', '′', '∩', '∪', '∅']),
                "{game}\n{text}"
            );
        }
        assert_eq!(needless_operation(&code), None, "{flags:?}\n{game}\n{code}");
    }
}

/// The guard of each term of `formula`.
fn guards(formula: &str) -> Vec<String> {
    let mut guards = Vec::new();
    let mut term = String::new();
    let equations =
        formula.split("\n\n").filter(|paragraph| !paragraph.starts_with("These variables"));
    for line in equations.flat_map(str::lines).map(str::trim) {
        // A term starts after `|` or a bracket or `=` of the formula, and may be wrapped.
        let starts = ["cpre(", "| "].iter().filter_map(|mark| Some(line.find(mark)? + mark.len()));
        term = match starts.filter(|&start| start == 2 || line[..start].ends_with('(')).max() {
            Some(start) => line[start..].to_owned(),
            None if line.starts_with("exit") => {
                line.split_once('=').map_or("", |(_, rest)| rest).to_owned()
            }
            None => format!("{term} {line}"),
        };
        if let Some((guard, variable)) = term.rsplit_once(" & ")
            && variable.starts_with(char::is_uppercase)
            && variable.contains('\'')
        {
            guards.push(guard.trim().to_owned());
            term.clear();
        }
    }
    guards
}

/// A system that picks all variables freely can meet each guard again and again, unless one is
/// empty.
#[test]
fn no_term_is_empty() {
    let mut checked = 0;
    for game in games() {
        let formula = shown("formula", &["--monitors=never"], &game);
        // The same declarations, with every variable an output.
        let (mut free, mut is_declaring) = (String::new(), false);
        for line in game.lines() {
            if line.starts_with('[') {
                is_declaring = ["[CONSTANTS]", "[INPUT]", "[OUTPUT]"].contains(&line);
            }
            if is_declaring {
                free += &format!("{}\n", line.replace("[INPUT]", "[OUTPUT]"));
            }
        }
        // A predicate that would fill pages is given by its place, which cannot be read back.
        let mut guards = guards(&formula);
        guards.retain(|guard| !guard.contains("line_"));
        checked += guards.len();
        let outcome = ask(&["check"], format!("{free}[SYS_LIVENESS]\n{}\n", guards.join("\n")));
        assert_eq!(outcome.status, Some(0), "{game}\n{formula}\n{}", outcome.stderr);
    }
    assert!(checked > 200, "only {checked} terms");
}

/// Six steps of delay have too many states for the chain, and so take latches.
#[test]
fn a_crate_cites_every_requirement_whole_and_defines_each_latch_once() {
    let long = |operator: &str| vec!["(a' | b)"; 30].join(operator);
    let delay = format!("G (a -> {}b)", "X ".repeat(6));
    let rules = format!("[ENV_INIT]; !a; [SYS_TRANS]; b' | {}; TRUE; b' -> n' = n", long(" & "));
    let exclusions: String =
        (0..12).map(|value| format!("G !(b & n = {value} & X n = 13);")).collect();
    let objective = format!(
        "[ENV_LIVENESS]; a; [SYS_LIVENESS]; {}; [SYS_SPEC]; {exclusions}{delay}",
        long(" | ")
    );
    let text = spec(&format!("[INPUT]; a; c[0]; [OUTPUT]; b; n:0...13; {rules}; {objective}"));
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("game.slugs"), &text).unwrap();
    let outcome = run(specc!("build", "game.slugs", "-o", "solver").current_dir(&folder), "");
    assert_eq!(outcome.status, Some(0), "{outcome:#?}");
    let read = |path: &str| fs::read_to_string(folder.path().join("solver").join(path)).unwrap();
    let (loops, table) = (read("src/fixpoint.rs"), read("src/arena.rs"));
    assert_eq!(read("spec-copy/game.slugs"), text);

    let unwrapped =
        |text: &str| text.replace(['/', '#'], "").split_whitespace().collect::<Vec<_>>().join(" ");
    let mut citing = "";
    for (number, line) in (1..).zip(text.lines()).skip_while(|&(_, line)| line != "[ENV_INIT]") {
        if line.starts_with('[') {
            citing = if line.contains("INIT") || line.contains("TRANS") { &table } else { &loops };
        } else {
            assert!(
                unwrapped(citing).contains(&format!("game.slugs:{number}: {line}")),
                "{line}\n{citing}"
            );
        }
    }

    assert!(table.contains("\ninput a\ninput c_0 # c[0]\noutput b\noutput n 0 13\n"), "{table}");
    let latches: Vec<&str> = table.lines().filter(|line| line.starts_with("latch ")).collect();
    assert!(!latches.is_empty(), "{table}");
    let formula = shown("formula", &[], &text);
    for latch in latches {
        let definitions = [" (", ": "].map(|rest| loops.matches(&format!("{latch}{rest}")).count());
        assert_eq!(definitions.iter().sum::<usize>(), 1, "{latch}\n{loops}");
        assert!(
            formula.contains(&format!("    {}: ", &latch["latch ".len()..])),
            "{latch}\n{formula}"
        );
    }
}

#[test]
fn the_pages_show_what_specc_prints() {
    let page = |path: &str| fs::read_to_string(specc_tests::command::root().join(path)).unwrap();
    let architecture = page("docs/internals/architecture.md");
    let printer =
        |stage: &str| shown(stage, &[], &example("printer")).replace("stdin:", "printer.slugs:");
    for stage in ["formula", "plan"] {
        assert!(architecture.contains(&printer(stage)), "{}", printer(stage));
    }
    let bus =
        "[INPUT]; request[0..1]; [OUTPUT]; grant[0..1]; [SYS_TRANS]; !(grant[0]' & grant[1]');
        [SYS_LIVENESS]; forall i in 0..1: request[i] -> grant[i]";
    for (page, code) in
        [(architecture, printer("code")), (page("README.md"), shown("code", &[], &spec(bus)))]
    {
        let sample = page.split("````").nth(1).unwrap().strip_prefix("rust\n").unwrap();
        assert!(code.contains(sample), "{code}");
    }
}
