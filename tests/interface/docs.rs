//! Runs every `smt2` block of the manual. It must run without an error, unless the next block is an
//! `output` block, which it must then print. Flags may follow the word `smt2` on the opening fence.

use std::path::{Path, PathBuf};

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let files = root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = files.filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    pages.chain([root.join("README.md")]).collect()
}

/// The words after the opening fence, and the content, of each fenced block.
fn blocks(page: &str) -> Vec<(Vec<&str>, &str)> {
    let fenced = page.split("\n```").skip(1).step_by(2);
    let parts = fenced.map(|block| block.split_once('\n').unwrap_or((block, "")));
    parts.map(|(fence, content)| (fence.split_whitespace().collect(), content)).collect()
}

#[test]
fn the_examples_in_the_manual_print_what_it_says() {
    let mut compared = 0;
    for path in pages() {
        let page = std::fs::read_to_string(&path).unwrap();
        let blocks = blocks(&page);
        for (position, (fence, script)) in blocks.iter().enumerate() {
            let ["smt2", flags @ ..] = &fence[..] else { continue };
            let (output, _, code) = crate::satchel(flags, script);
            let context = format!("{}:\n{script}\n{output}", path.display());
            match blocks.get(position + 1) {
                Some((fence, expected)) if fence[..] == ["output"] => {
                    assert_eq!(output.trim_end(), expected.trim_end(), "{context}");
                    compared += 1;
                }
                _ => assert_eq!(code, 0, "{context}"),
            }
        }
    }
    assert!(compared > 0, "no example was found");
}

#[test]
fn the_stronger_invariant_of_the_tutorial_proves_the_loop() {
    let blocks = blocks(include_str!("../../docs/tutorial.md"));
    let first = |kind| blocks.iter().find(|(fence, _)| fence[..] == [kind]).unwrap().1;
    let script = first("smt2").replacen("(<= 0 i n)", &format!("(<= 0 i n) {}", first("lisp")), 1);
    assert_eq!(crate::dialogue(script), "unsat\nunsat\nunsat\n");
}

#[test]
fn links_between_pages_lead_to_a_page_and_a_heading() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|letter: char| !letter.is_alphanumeric() && letter != '-', "")
    };
    for path in pages() {
        let page = std::fs::read_to_string(&path).unwrap();
        for (link, _) in page.split("](").skip(1).filter_map(|rest| rest.split_once(')')) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => path.clone(),
                _ if file.ends_with(".md") => path.with_file_name(file),
                _ => continue,
            };
            let leads = std::fs::read_to_string(target).is_ok_and(|text| {
                let mut headings = text.lines().filter(|line| line.starts_with('#'));
                heading.is_empty() || headings.any(|line| anchor(line) == heading)
            });
            assert!(leads, "{}: {link}", path.display());
        }
    }
}
