//! Runs every `smt2` block of the manual. It must run without an error, unless the next block is an
//! `output` block, which it must then print. Flags may follow the word `smt2` on the opening fence.

use std::path::Path;

/// The words after the opening fence, and the content, of each fenced block.
fn blocks(page: &str) -> Vec<(Vec<&str>, &str)> {
    let fenced = page.split("\n```").skip(1).step_by(2);
    let parts = fenced.map(|block| block.split_once('\n').unwrap_or((block, "")));
    parts.map(|(fence, content)| (fence.split_whitespace().collect(), content)).collect()
}

#[test]
fn the_examples_in_the_manual_print_what_it_says() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    let mut compared = 0;
    for path in pages.chain([root.join("README.md")]) {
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
