//! Prints the search's steps when `SATCHEL_TRACE` is set.
use crate::term::{Op, TermId, Terms};
pub fn on() -> bool {
    std::env::var_os("SATCHEL_TRACE").is_some()
}
pub fn show(t: &Terms, term: TermId) -> String {
    fn go(t: &Terms, term: TermId, out: &mut String) {
        if out.len() > 900 {
            return;
        }
        let head = match t.op(term) {
            Op::App(s) if t.symbol(s).internal => format!("{}#{}", t.symbol(s).name, s.index()),
            Op::App(s) => t.symbol(s).name.clone(),
            Op::Numeral(n) => t.integer_at(n).to_string(),
            op => format!("{op:?}").to_lowercase(),
        };
        if t.args(term).is_empty() {
            return out.push_str(&head);
        }
        out.push('(');
        out.push_str(&head);
        for &a in t.args(term) {
            out.push(' ');
            go(t, a, out);
        }
        out.push(')');
    }
    let mut out = String::new();
    go(t, term, &mut out);
    out
}
pub fn lemma(t: &Terms, round: usize, kind: crate::lower::Lemma, formula: TermId) {
    if on() {
        eprintln!("{round} {kind:?} {}", show(t, formula));
    }
}
pub fn solved(round: usize, start: std::time::Instant, v: &crate::engine::Verdict, p: usize) {
    if on() {
        eprintln!("{round} SOLVED {v:?} prefs {p} {:?}", start.elapsed());
    }
}
pub fn knob(name: &str, default: usize) -> usize {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}
