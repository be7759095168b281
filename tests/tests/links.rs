//! The relative links of the project's Markdown files lead somewhere.

use specc_tests::command::root;
use std::fs;

const PAGES: [&str; 4] = ["*.md", "*/README.md", "docs/*/*.md", "examples/*/README.md"];

/// The lines of `page` outside its fenced code blocks.
fn prose(page: &str) -> Vec<&str> {
    let (mut lines, mut open_fence) = (Vec::new(), None);
    for line in page.lines() {
        let backticks = line.len() - line.trim_start_matches('`').len();
        match open_fence {
            None if backticks >= 3 => open_fence = Some(backticks),
            None => lines.push(line),
            Some(length) if backticks >= length => open_fence = None,
            Some(_) => {}
        }
    }
    lines
}

/// The targets of the links and images in `line`, outside its code spans.
fn targets(line: &str) -> impl Iterator<Item = &str> {
    let starts = line.split('`').step_by(2).flat_map(|text| text.split("](").skip(1));
    starts.map(|start| start.split_once(')').expect("a link ends on its line").0)
}

/// The anchor that GitHub gives to `line`, if it is a heading.
fn anchor(line: &str) -> Option<String> {
    let title = line.strip_prefix('#')?.trim_start_matches('#').trim().to_lowercase();
    Some(title.replace(|c: char| !c.is_alphanumeric() && !"-_ ".contains(c), "").replace(' ', "-"))
}

#[test]
fn files_and_anchors_exist() {
    let folder = glob::Pattern::escape(root().to_str().unwrap());
    let pages = PAGES.iter().flat_map(|pages| glob::glob(&format!("{folder}/{pages}")).unwrap());
    let (mut checked, mut broken) = (0, Vec::new());
    for page in pages {
        // The links of a symbolic link are relative to the original.
        let page = page.unwrap().canonicalize().unwrap();
        let text = fs::read_to_string(&page).unwrap();
        for target in prose(&text).into_iter().flat_map(targets).filter(|it| !it.contains("://")) {
            let (file, section) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_section = || {
                let text = fs::read_to_string(&file).unwrap();
                prose(&text).into_iter().filter_map(anchor).any(|anchor| anchor == section)
            };
            checked += 1;
            if !(file.exists() && (section.is_empty() || has_section())) {
                broken.push(format!("{}: {target}", page.display()));
            }
        }
    }
    assert!(checked > 100, "only {checked} links were found");
    assert!(broken.is_empty(), "{broken:#?}");
}
