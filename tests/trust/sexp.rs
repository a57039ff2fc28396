//! S-expressions: the harness's only syntax tree. It shares no code with the solver's reader.

use std::fmt;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sexp {
    Atom(Rc<str>),
    List(Rc<[Sexp]>),
}

impl Sexp {
    pub fn atom(text: &str) -> Sexp {
        Sexp::Atom(text.into())
    }

    pub fn call(head: &str, args: impl IntoIterator<Item = Sexp>) -> Sexp {
        Sexp::List([Sexp::atom(head)].into_iter().chain(args).collect())
    }

    /// All the expressions of a text whose strings hold no space or parenthesis.
    pub fn read_all(text: &str) -> Vec<Sexp> {
        let code = text.lines().filter(|line| !line.trim_start().starts_with(';'));
        let spaced = code.collect::<Vec<_>>().join(" ").replace('(', " ( ").replace(')', " ) ");
        let mut open = vec![Vec::new()];
        for token in spaced.split_whitespace() {
            if token == "(" {
                open.push(Vec::new());
                continue;
            }
            let done = if token == ")" {
                Sexp::List(open.pop().unwrap().into())
            } else {
                Sexp::atom(token)
            };
            open.last_mut().unwrap_or_else(|| panic!("unbalanced: {text}")).push(done);
        }
        assert_eq!(open.len(), 1, "unbalanced: {text}");
        open.remove(0)
    }

    pub fn read(text: &str) -> Sexp {
        Sexp::read_all(text).remove(0)
    }

    /// The text of an atom; empty for a list.
    pub fn name(&self) -> &str {
        match self {
            Sexp::Atom(name) => name,
            Sexp::List(_) => "",
        }
    }

    pub fn items(&self) -> &[Sexp] {
        match self {
            Sexp::Atom(_) => &[],
            Sexp::List(items) => items,
        }
    }

    /// The operator and the arguments. An atom is an operator without any.
    pub fn parts(&self) -> (&str, &[Sexp]) {
        match self.items() {
            [head, args @ ..] => (head.name(), args),
            [] => (self.name(), &[]),
        }
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.name() == name || self.items().iter().any(|item| item.mentions(name))
    }

    pub fn map_atoms(&self, change: &mut dyn FnMut(&str) -> Option<Sexp>) -> Sexp {
        match self {
            Sexp::Atom(name) => change(name).unwrap_or_else(|| self.clone()),
            Sexp::List(items) => {
                Sexp::List(items.iter().map(|item| item.map_atoms(change)).collect())
            }
        }
    }
}

impl fmt::Display for Sexp {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Sexp::List(items) = self else { return f.write_str(self.name()) };
        f.write_str("(")?;
        for (place, item) in items.iter().enumerate() {
            write!(f, "{}{item}", if place == 0 { "" } else { " " })?;
        }
        f.write_str(")")
    }
}
